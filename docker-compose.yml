# NATS, EventStoreDB and every service, with access control on. See docs/reference/compose.md.
name: kulkutie

x-confined: &confined
  user: '1000:1000'
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  logging: { driver: local }

x-timing: &timing
  interval: 5s
  timeout: 5s
  retries: 3
  start_period: 2m

x-environment: &environment
  KULKUTIE_NATS_URL: nats://nats:4222
  # Compose's own network. `setup` guards the published ports.
  KULKUTIE_PLAIN_HOSTS: nats,api,0.0.0.0
  KULKUTIE_NATS_CREDS: /access/platform.nk
  KULKUTIE_ACCESS: /access/access.json
  KULKUTIE_ARCHIVE: /archive
  KULKUTIE_PROBE_PORT: 8081
  KULKUTIE_LOG_URL: esdb://admin:${EVENTSTORE_PASSWORD:?put one in .env, as docs/reference/compose.md shows}@eventstore:2113?tlsCAFile=/certificates/ca/ca.crt

x-kulkutie: &kulkutie
  <<: *confined
  # The service `setup` builds it.
  image: kulkutie:local
  pull_policy: never
  init: true
  env_file: [{ path: .env, required: false }]
  environment: *environment
  depends_on:
    nats: { condition: service_healthy }
    eventstore: { condition: service_healthy }

x-worker: &worker
  <<: *kulkutie
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  volumes: ['access:/access:ro', 'certificates:/certificates:ro']
  healthcheck:
    <<: *timing
    test: [CMD, wget, -qO-, 'http://127.0.0.1:8081/health/ready']

services:
  setup:
    <<: *confined
    build: .
    image: kulkutie:local
    pull_policy: never
    network_mode: none
    entrypoint: [sh, docker/setup.sh]
    environment:
      KULKUTIE_ACCESS: /access/access.json
      BIND_ADDRESS: ${BIND_ADDRESS:-127.0.0.1}
      KULKUTIE_HTTP_CERT: ${KULKUTIE_HTTP_CERT:-}
      KULKUTIE_PLAIN_NETWORK: ${KULKUTIE_PLAIN_NETWORK:-}
    # Mounting nats-data here gives it to user 1000. The NATS image would leave it to root.
    volumes: ['access:/access', 'certificates:/certificates', 'nats-data:/data']

  nats:
    <<: *confined
    image: nats:2.14.5-alpine
    command: [nats-server, --config, /etc/nats/nats-server.conf]
    restart: unless-stopped
    read_only: true
    ports: ['${BIND_ADDRESS:-127.0.0.1}:4222:4222']
    volumes:
      - ./docker/nats-server.conf:/etc/nats/nats-server.conf:ro
      - access:/etc/nats/access:ro
      - nats-data:/var/lib/nats
    healthcheck:
      <<: *timing
      test: [CMD, wget, -qO-, 'http://127.0.0.1:8222/healthz']
    depends_on:
      setup: { condition: service_completed_successfully }

  eventstore:
    <<: *confined
    # KurrentDB is EventStoreDB's name since version 25.
    image: docker.kurrent.io/kurrent-lts/kurrentdb:26.0.3
    # The image's own user, who owns its data folder, in the group that may read the certificate's key.
    user: '1001:1000'
    restart: unless-stopped
    environment:
      # Both built-in users would otherwise get the makers' well-known password.
      KURRENTDB_DEFAULT_ADMIN_PASSWORD: ${EVENTSTORE_PASSWORD:?put one in .env, as docs/reference/compose.md shows}
      KURRENTDB_DEFAULT_OPS_PASSWORD: ${EVENTSTORE_PASSWORD:?put one in .env, as docs/reference/compose.md shows}
      KURRENTDB_CERTIFICATE_FILE: /certificates/node.crt
      KURRENTDB_CERTIFICATE_PRIVATE_KEY_FILE: /certificates/node.key
      KURRENTDB_TRUSTED_ROOT_CERTIFICATES_PATH: /certificates/ca
      KURRENTDB_DISABLE_LOG_FILE: 'true'
      KURRENTDB_TELEMETRY_OPTOUT: 'true'
    volumes: ['certificates:/certificates:ro', 'eventstore-data:/var/lib/kurrentdb']
    healthcheck:
      <<: *timing
      test: [CMD, curl, -fsS, --cacert, /certificates/ca/ca.crt, 'https://localhost:2113/health/live']
    depends_on:
      setup: { condition: service_completed_successfully }

  ingest:
    <<: *worker
    command: [run, ingest]

  validation:
    <<: *worker
    command: [run, validation]
    # It runs the daily archiving and erasure, which also need the evidence tree and the read models.
    volumes:
      - access:/access:ro
      - certificates:/certificates:ro
      - api-data:/data
      - read-models:/data/read-models
      - archive:/archive

  routing:
    <<: *worker
    command: [run, routing]

  miku:
    <<: *worker
    command: [run, miku]

  conflicts:
    <<: *worker
    command: [run, conflicts]
    volumes: ['access:/access:ro', 'certificates:/certificates:ro', 'read-models:/data/read-models']

  # Needs KULKUTIE_DIGITRAFFIC in .env too. See docs/reference/digitraffic.md.
  connector:
    <<: *worker
    profiles: [digitraffic]
    command: [run, connector]

  # Needs KULKUTIE_BRIDGES=/bridges.yaml in .env too. See docs/reference/bridges.md.
  bridge:
    <<: *worker
    profiles: [bridges]
    command: [run, bridge]
    volumes:
      [
        'access:/access:ro',
        'certificates:/certificates:ro',
        'read-models:/data/read-models',
        './bridges.yaml:/bridges.yaml:ro',
      ]

  api:
    <<: *worker
    command: [run, api]
    environment:
      <<: *environment
      KULKUTIE_HOST: 0.0.0.0
      KULKUTIE_HTTP_PORT: 8080
    ports: ['${BIND_ADDRESS:-127.0.0.1}:8080:8080']
    volumes:
      [
        'access:/access:ro',
        'certificates:/certificates:ro',
        'api-data:/data',
        'read-models:/data/read-models',
        'archive:/archive:ro',
      ]

  # docker compose run --rm cli COMMAND
  cli:
    <<: *kulkutie
    profiles: [cli]
    environment:
      <<: *environment
      # Under single sign-on, it is api that names who acts.
      KULKUTIE_API_URL: ${KULKUTIE_API_URL:-${KULKUTIE_OIDC_ISSUER:+http://api:8080}}
    # What it prints, such as a new token or an export, is not to be kept.
    logging: { driver: none }
    volumes:
      [
        'access:/access',
        'certificates:/certificates:ro',
        'api-data:/data',
        'read-models:/data/read-models',
        'archive:/archive',
      ]

volumes:
  eventstore-data:
  nats-data:
  access:
  certificates:
  read-models:
  api-data:
  archive:
