name: Two carriers
description: A van with two modems, whose outages come in turn and once together.
duration: 45s
nodes:
  van:
    links:
      cheap:
      dear: {c-send: 5, budget: 1GB/day}
  hub:
load: {rate: 20/s, size: 100..400}
timeline:
  - {link: {delay: 25ms, jitter: 3ms, loss: 1%}, between: [van/cheap, hub]}
  - {link: {delay: 40ms, jitter: 3ms}, between: [van/dear, hub]}
  - {at: 8s, for: 10s, cut: {between: [van/cheap, hub]}}
  - {at: 23s, for: 10s, cut: {between: [van/dear, hub]}}
  - {at: 38s, for: 300ms, partition: [[van], [hub]]}
expect:
  max-failed: 0
  max-suspicions: 0
  max-p99: 2s
