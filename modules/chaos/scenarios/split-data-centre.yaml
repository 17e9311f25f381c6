name: Split data centre
description: >
  Two rooms lose the link between them for 20 seconds. It comes back in one direction first, and
  then with loss.
duration: 60s
nodes: [east-1, east-2, west-1, west-2]
load: {rate: 50/s, size: 64..2000, channels: 3}
timeline:
  - link: {delay: 2ms}
    between: &rooms [[east-1, east-2], [west-1, west-2]]
  - {at: 10s, for: 20s, partition: *rooms}
  - {at: 30s, for: 8s, cut: {from: [west-1, west-2], to: [east-1, east-2]}}
  - {at: 38s, for: 10s, link: {loss: 10%}, between: *rooms}
expect:
  min-delivered: 30000
  max-failed: 0
