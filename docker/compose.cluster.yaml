# HAProxy, three servers and three NATS nodes. Unless the tokens are set, the servers generate one pair in the volume
# that they share, and print two links.
#
#   MODELS=~/models SCANCAST_MODELS=house.glb docker compose -f docker/compose.cluster.yaml up
x-server: &server
  image: scancast
  environment:
    SCANCAST_NATS: nats://nats-1:4222,nats://nats-2:4222,nats://nats-3:4222
    SCANCAST_TRUST_PROXY: "true"
    SCANCAST_PUBLIC_URL: ${SCANCAST_PUBLIC_URL:-http://localhost:8080/}
    SCANCAST_MODELS: ${SCANCAST_MODELS:-}
    SCANCAST_VIEW_TOKEN: ${SCANCAST_VIEW_TOKEN:-}
    SCANCAST_EDIT_TOKEN: ${SCANCAST_EDIT_TOKEN:-}
  working_dir: /models
  volumes:
    - data:/data
    - ${MODELS:-.}:/models:ro
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  depends_on: [nats-1, nats-2, nats-3]

x-nats: &nats
  image: nats:2.9-alpine
  entrypoint:
    - nats-server
    - --jetstream
    - --store_dir=/data
    - --cluster_name=scancast
    - --cluster=nats://0.0.0.0:6222
    - --routes=nats://nats-1:6222,nats://nats-2:6222,nats://nats-3:6222
  restart: unless-stopped

services:
  haproxy:
    image: haproxy:2.6-alpine
    ports:
      - "8080:8080"
    environment:
      LISTEN: ":8080"
      SERVER_1: server-1:8080
      SERVER_2: server-2:8080
      SERVER_3: server-3:8080
    volumes:
      - ./haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro
    restart: unless-stopped

  server-1:
    <<: *server
    build:
      context: ..
      dockerfile: docker/Dockerfile
  server-2:
    <<: *server
    depends_on: [server-1]
  server-3:
    <<: *server
    depends_on: [server-1]

  nats-1:
    <<: *nats
    command: [--name=nats-1]
    volumes: ["nats-1:/data"]
  nats-2:
    <<: *nats
    command: [--name=nats-2]
    volumes: ["nats-2:/data"]
  nats-3:
    <<: *nats
    command: [--name=nats-3]
    volumes: ["nats-3:/data"]

volumes:
  data:
  nats-1:
  nats-2:
  nats-3:
