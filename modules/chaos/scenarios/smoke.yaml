name: Smoke test
description: A little of each fault, in a few seconds.
duration: 6s
nodes: [a, b]
load: {rate: 100/s, size: 64..4000, channels: 2, replacing: 10%}
timeline:
  - {at: 0s, for: 2s, link: {loss: 20%, delay: 10ms, jitter: 2ms, duplicate: 5%, corrupt: 2%}}
  - {at: 1s, for: 1s, link: {rate: 2mbit, mtu: 1250}, from: a}
  - {at: 2s, for: 500ms, partition: [a, b]}
  - {at: 2.5s, for: 500ms, pause: a}
  - {at: 3s, for: 0s, kill: b}
  - {at: 5s, for: 500ms, cut: {from: b, to: a}}
expect:
  min-delivered: 100
  max-failed: 0
