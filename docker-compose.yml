# Before the first start:  echo "POSTGRES_PASSWORD=$(openssl rand -hex 24)" > .env
# Then:                    docker compose up -d && docker compose logs web
name: sippr

x-sippr: &sippr
  build: .
  init: true
  restart: unless-stopped
  environment:
    DATABASE_URL: postgres://sippr:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}@postgres/sippr
    REDIS_URL: redis://redis:6379/0
    # Passed on when set, in the shell or in .env.
    SIPPR_ALLOWED_HOSTS:
    SIPPR_HSTS_PRELOAD:
    SIPPR_HSTS_SUBDOMAINS:
    SIPPR_HTTPS:
    SIPPR_LANGUAGE:
    SIPPR_MAP_CREDIT:
    SIPPR_MAP_TILES:
    SIPPR_OIDC_CA_FILE:
    SIPPR_OIDC_CLIENT_ID:
    SIPPR_OIDC_CLIENT_SECRET:
    SIPPR_OIDC_GROUPS_CLAIM:
    SIPPR_OIDC_ISSUER:
    SIPPR_OIDC_ROLES:
    SIPPR_OIDC_SCOPES:
    SIPPR_QUEUE_PREFIX:
    SIPPR_REDIS_CA_FILE:
    SIPPR_SECRET_KEY:
    SIPPR_SWEEP_SECONDS:
    SIPPR_TIME_ZONE:
    SIPPR_TRUSTED_PROXIES:
    WEB_CONCURRENCY:
  volumes:
    - data:/data # photos, uploads, automatic backups and the secret key
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy

x-patience: &patience
  interval: 30s
  timeout: 20s
  retries: 3
  start_period: 120s

services:
  web:
    <<: *sippr
    command: [web, --host, 0.0.0.0, --port, "8000"]
    ports:
      - "${SIPPR_PUBLISH:-127.0.0.1:8000}:8000"
    healthcheck:
      <<: *patience
      test:
        - CMD
        - python
        - -c
        - import http.client as h; c = h.HTTPConnection("127.0.0.1", 8000); c.request("GET", "/health/"); exit(c.getresponse().status != 200)

  worker:
    <<: *sippr
    command: [worker]
    healthcheck:
      <<: *patience
      test: [CMD, sippr, health, worker]

  scheduler:
    <<: *sippr
    command: [scheduler]
    healthcheck:
      <<: *patience
      test: [CMD, sippr, health, scheduler]

  postgres:
    image: postgres:17
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: sippr
      POSTGRES_DB: sippr
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the server that the image runs while it sets up listens only on a socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, sippr]
      interval: 5s
      timeout: 5s
      retries: 12

  redis:
    image: redis:7
    restart: unless-stopped
    volumes:
      - redis:/data
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
      timeout: 5s
      retries: 12

volumes:
  data:
  postgres:
  redis:
