# Every key of the first release's scenarios. Never change this file: every release must read it.
name: Every key
description: It is read, and never played.
network: proxy
seed: 7
duration: 60s
drain: 30s
prices: metered
strategy: auto
store: false
nodes:
  a: {prices: realtime, strategy: heartbeat, store: true}
  b: {}
  c: {}
load:
  - {from: a, to: [b, c], rate: 50/s, size: 64..4000, channels: 2, deadline: 5s, ordered: false}
  - {from: b, rate: 5/s}
timeline:
  - {at: 1s, for: 1s, link: {loss: 20%, burst: 4}, between: [a, b]}
  - {at: 3s, for: 1s, link: "delay=10ms,jitter=2ms", from: a, to: c}
  - {at: 5s, for: 1s, cut: {from: a, to: b}}
  - {at: 7s, for: 1s, partition: [[a, b], [c]]}
  - {at: 9s, for: 1s, kill: a}
  - {at: 11s, restart: b}
  - {at: 13s, for: 1s, pause: c}
random:
  every: 20s
  longest: 2s
  faults: [loss, burst, delay, bottleneck, mtu, duplicate, reorder, corrupt, cut, partition, kill, pause, restart]
expect: {min-delivered: 10, max-failed: 5, max-suspicions: 9, max-p99: 10s}
