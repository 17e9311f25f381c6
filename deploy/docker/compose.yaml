# Two sidecars. docs/deploy.md shows how to make cluster.key and TACTUS_TOKEN first.
x-sidecar: &sidecar
  image: tactus:0.1.0
  build:
    context: ../..
    dockerfile: deploy/docker/Dockerfile
  # Compose mounts a secret with its owner on the host, and the key is readable by that user alone.
  user: "${OWNER:?set OWNER to the uid that owns cluster.key}"
  secrets: [cluster-key]
  read_only: true
  # Netty and SQLite load their native libraries from here.
  tmpfs: ["/tmp:exec"]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  mem_limit: 512m
  stop_grace_period: 20s
  restart: unless-stopped

x-settings: &settings
  TACTUS_BIND: 0.0.0.0:7400
  TACTUS_PEERS: orders=orders:7400,billing=billing:7400
  TACTUS_KEY_FILE: /run/secrets/cluster-key
  TACTUS_DATA_DIR: /var/lib/tactus/store
  TACTUS_HTTP: 0.0.0.0:7480
  TACTUS_TOKEN: "${TACTUS_TOKEN:?set TACTUS_TOKEN}"

services:
  orders:
    <<: *sidecar
    environment:
      <<: *settings
      TACTUS_NAME: orders
    ports: ["127.0.0.1:7480:7480"]
    volumes: ["orders:/var/lib/tactus"]
  billing:
    <<: *sidecar
    environment:
      <<: *settings
      TACTUS_NAME: billing
    ports: ["127.0.0.1:7481:7480"]
    volumes: ["billing:/var/lib/tactus"]

volumes:
  orders: {}
  billing: {}

secrets:
  cluster-key:
    file: cluster.key
