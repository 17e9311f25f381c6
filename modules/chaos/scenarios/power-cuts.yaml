name: Power cuts
description: >
  A till and its head office keep their messages on disk, and are killed again and again on a
  lossy line. Every sale that was reported stored must arrive, in order.
duration: 60s
nodes: [till, office]
store: true
load: {from: till, rate: 50/s, size: 200..2000, channels: 2}
timeline:
  - link: {delay: 20ms, loss: 10%}
random: {every: 5s, longest: 2s, faults: [kill]}
expect:
  min-delivered: 500
