name: Half an hour of everything
description: Five nodes send over a million messages to each other through random faults.
network: namespaces
duration: 30m
drain: 2m
nodes:
  a:
  b:
  c:
  d: {prices: realtime}
  e: {prices: metered}
load: {rate: 60/s, size: 64..4000, channels: 3}
random:
  every: 6s
  longest: 20s
expect:
  min-delivered: 1000000
