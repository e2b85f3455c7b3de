# `make up` writes docker/.env with fresh passwords, then starts this. Other settings go in that file too.
name: withstand

x-withstand: &withstand
  image: ${WITHSTAND_IMAGE:-withstand:local}
  pull_policy: never
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  stop_grace_period: 60s
  env_file: [.env]
  environment:
    WITHSTAND_DATABASE_URL: postgresql://withstand:${POSTGRES_PASSWORD:?run make up}@postgres:5432/withstand
    WITHSTAND_REDIS_URL: redis://:${REDIS_PASSWORD:?run make up}@redis:6379/0
    WITHSTAND_PULSE_FILE: /tmp/pulse
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

x-timing: &timing
  interval: 10s
  timeout: 10s
  retries: 3
  start_period: 120s

x-answers: &answers
  <<: *timing
  test: [CMD, python, -c, "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8000/readyz')"]

x-has-pulse: &has-pulse
  <<: *timing
  test: [CMD, python, -c, "import os, time; assert time.time() - os.path.getmtime('/tmp/pulse') < 30"]

services:
  gateway:
    image: docker.io/nginxinc/nginx-unprivileged:1.28-alpine
    restart: unless-stopped
    ports: ["${WITHSTAND_BIND:-127.0.0.1}:${WITHSTAND_PORT:-8000}:8080"]
    volumes: ["./gateway.conf.template:/etc/nginx/templates/default.conf.template:ro,z"]
    # Docker and Podman put their name servers at different addresses. Only the first listed knows the containers.
    entrypoint:
      - sh
      - -c
      - |
        export RESOLVER="$$(awk '$$1 == "nameserver" && $$2 !~ /:/ {print $$2; exit}' /etc/resolv.conf)"
        exec /docker-entrypoint.sh nginx -g 'daemon off;'
    environment:
      GATEWAY_ADDRESS: 0.0.0.0:8080
      API_ADDRESS: api:8000
      RESULTS_ADDRESS: results:8000
      CORS_ORIGINS: ${WITHSTAND_CORS_ORIGINS:-}
      MAX_REQUEST_MB: ${WITHSTAND_MAX_REQUEST_MB:-16}
      MAX_UPLOAD_MB: ${WITHSTAND_MAX_UPLOAD_MB:-200}
    healthcheck:
      <<: *timing
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8080/healthz"]
    depends_on:
      api: {condition: service_healthy}
      results: {condition: service_healthy}

  api:
    <<: *withstand
    command: [api, --bind, "0.0.0.0:8000"]
    healthcheck: *answers

  results:
    <<: *withstand
    command: [results, --bind, "0.0.0.0:8000"]
    healthcheck: *answers

  # Scale with `make up WORKERS=4`.
  worker:
    <<: *withstand
    command: [worker, --processes, "${WORKER_PROCESSES:-2}"]
    healthcheck: *has-pulse

  sweeper:
    <<: *withstand
    command: [sweeper]
    healthcheck: *has-pulse

  migrate:
    <<: *withstand
    build:
      context: ..
      dockerfile: docker/Dockerfile
      args:
        BASE_IMAGE: ${BASE_IMAGE:-docker.io/library/python:3.11-slim-bookworm}
    command: [migrate]
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  # It only wakes workers, so it saves nothing.
  redis:
    image: docker.io/library/redis:7.2-alpine
    restart: unless-stopped
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?run make up}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?run make up}
    healthcheck:
      <<: *timing
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]

  postgres:
    image: docker.io/library/postgres:15-bookworm
    restart: unless-stopped
    command: [postgres, -c, max_connections=300]
    shm_size: 256mb
    environment:
      POSTGRES_USER: withstand
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?run make up}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      <<: *timing
      test: [CMD, pg_isready, --host=127.0.0.1, --username=withstand]

volumes:
  database:
