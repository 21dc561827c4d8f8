# Laid over docker-compose.yml, this keeps the event log in PostgreSQL. See docs/reference/compose.md.
x-on-postgres: &on-postgres
  environment:
    KULKUTIE_LOG_URL: postgres://kulkutie:${EVENTSTORE_PASSWORD}@postgres:5432/kulkutie
    KULKUTIE_PLAIN_HOSTS: nats,api,postgres,0.0.0.0
  depends_on: !override
    nats: { condition: service_healthy }
    postgres: { condition: service_healthy }

services:
  eventstore: !reset null

  postgres:
    image: postgres:17-bookworm
    # The image's own user, who owns its data folder.
    user: '999:999'
    cap_drop: [ALL]
    security_opt: ['no-new-privileges:true']
    logging: { driver: local }
    restart: unless-stopped
    shm_size: 256mb
    stop_grace_period: 1m
    environment:
      POSTGRES_PASSWORD: ${EVENTSTORE_PASSWORD}
      POSTGRES_INITDB_ARGS: --data-checksums
    volumes:
      - ./docker/postgres.sql:/docker-entrypoint-initdb.d/kulkutie.sql:ro
      - postgres-data:/var/lib/postgresql/data
    healthcheck:
      interval: 5s
      start_period: 2m
      # Over TCP, as the image's first start runs a server that has only a socket.
      test: [CMD, pg_isready, --host, 127.0.0.1]

  ingest: *on-postgres
  validation: *on-postgres
  routing: *on-postgres
  miku: *on-postgres
  conflicts: *on-postgres
  connector: *on-postgres
  bridge: *on-postgres
  api: *on-postgres
  cli: *on-postgres

volumes:
  postgres-data:
