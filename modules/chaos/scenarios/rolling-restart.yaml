name: Rolling restart
description: >
  A deployment restarts three services in turn under load. Then one stalls in a long collection,
  and another is killed for its memory.
duration: 60s
nodes: [orders, billing, shipping]
load: {rate: 100/s, size: 200..1000, channels: 2}
timeline:
  - link: {delay: 1ms}
  - {at: 5s, for: 2s, restart: orders}
  - {at: 15s, for: 2s, restart: billing}
  - {at: 25s, for: 2s, restart: shipping}
  - {at: 35s, for: 7s, pause: billing}
  - {at: 47s, for: 3s, kill: orders}
expect:
  min-delivered: 20000
