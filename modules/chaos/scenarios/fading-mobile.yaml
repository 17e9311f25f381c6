name: Fading mobile link
description: >
  A car leaves good coverage, crawls along the cell's edge, passes through a tunnel and is handed
  to a new cell with a smaller MTU.
duration: 60s
nodes: [car, cloud]
prices: realtime
load: {rate: 20/s, size: 100..3000}
timeline:
  # To replay your own drive, save the output of ping and write: link: {trace: drive.txt}
  - link: {delay: 15ms, jitter: 5ms, rate: 20mbit}
  - {at: 10s, for: 20s, link: {delay: 40ms, jitter: 25ms, loss: 3%, burst: 3, rate: 2mbit}}
  - {at: 20s, for: 10s, link: {delay: 120ms, jitter: 80ms, loss: 20%, burst: 6, rate: 384kbit}}
  - {at: 30s, for: 8s, partition: [car, cloud]}
  - {at: 38s, for: 4s, link: {reorder: 60ms, duplicate: 10%}}
  - {at: 38s, link: {mtu: 1232}}
expect:
  min-delivered: 2000
  max-failed: 0
