server.address: 127.0.0.1
management:
  endpoints.web.exposure.include: health, metrics, prometheus
  endpoint.health:
    show-details: always
    # A peer that is away is no reason to restart this service, so the probes leave Tactus out.
    probes.enabled: true
---
spring.config.activate.on-profile: orders
server.port: 8080
tactus:
  name: orders
  bind: 127.0.0.1:0
  peers:
    billing: 127.0.0.1:7401
---
spring.config.activate.on-profile: billing
server.port: 8081
tactus:
  name: billing
  bind: 127.0.0.1:7401
