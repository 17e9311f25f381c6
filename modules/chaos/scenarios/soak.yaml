name: Half an hour of everything
description: >
  Five nodes, two with stores and one with a budget, send messages and calls to each other through
  random faults. One sits behind a narrow link.
network: namespaces
duration: 30m
drain: 2m
nodes:
  a: {store: true}
  b: {store: true}
  c: {budget: 20GB/day}
  d: {prices: realtime}
  e: {prices: metered}
load:
  - {from: [a, c, e], rate: 5/s, size: 64..4000, channels: 3, calls: 10%, replacing: 10%}
  - {from: [b, d], rate: 5/s, size: 64..4000, channels: 3, calls: 10%, replacing: 10%, deadline: 15s}
timeline:
  - {link: {rate: 128kbit, queue: 1s, delay: 40ms}, from: e}
  - {link: {rate: 256kbit, queue: 1s, delay: 40ms}, to: e}
random:
  every: 6s
  longest: 20s
expect:
  min-delivered: 100000
