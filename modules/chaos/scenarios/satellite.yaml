name: Satellite link
description: >
  A ship reports over a geostationary link, with a 600 ms round trip and a thin uplink. Rain
  fades the signal, and then the mast blocks it.
duration: 60s
nodes: [ship, shore]
prices: metered
load:
  - {from: ship, rate: 20/s, size: 100..2000, channels: 2}
  - {from: shore, rate: 5/s, size: 100}
timeline:
  - link: {delay: 300ms, jitter: 10ms, loss: 0.5%}
  - {link: {rate: 512kbit, queue: 500ms}, from: ship}
  - {link: {rate: 4mbit, queue: 200ms}, from: shore}
  - {at: 15s, for: 15s, link: {loss: 15%, burst: 4}}
  - {at: 40s, for: 8s, partition: [ship, shore]}
expect:
  min-delivered: 1200
  max-failed: 0
