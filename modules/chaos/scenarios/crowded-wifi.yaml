name: Crowded Wi-Fi
description: >
  Sensors send readings that are stale after a second. A microwave oven runs, and then an upload
  fills the access point's queue.
duration: 45s
nodes: [gateway, sensor-1, sensor-2]
prices: realtime
load: {from: [sensor-1, sensor-2], to: gateway, rate: 50/s, size: 128, deadline: 1s, ordered: false}
timeline:
  - link: {delay: 4ms, jitter: 3ms, loss: 2%, duplicate: 1%}
  - {at: 10s, for: 10s, link: {loss: 40%, burst: 10}}
  - {at: 28s, for: 10s, link: {rate: 64kbit, queue: 2s}, to: gateway}
expect:
  min-delivered: 2500
