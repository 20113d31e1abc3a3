# See docs/operations.md. Only the desk and Prefect's UI are published, and only on loopback.
x-slipread: &slipread
  build: { context: .., dockerfile: deploy/Dockerfile }
  restart: unless-stopped
  init: true
  volumes: ["./workspace:/workspace"]
  environment:
    PREFECT_API_URL: http://prefect:4200/api
    PREFECT_API_AUTH_STRING: &prefect-password slipread:${PREFECT_PASSWORD:?Set PREFECT_PASSWORD}
    PGPASSWORD: ${LEDGER_PASSWORD:?Set LEDGER_PASSWORD}

services:
  ledger:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: slipread
      POSTGRES_PASSWORD: ${LEDGER_PASSWORD:?Set LEDGER_PASSWORD}
    volumes: ["ledger:/var/lib/postgresql/data"]
    healthcheck: { test: pg_isready -h 127.0.0.1 -U slipread, interval: 5s }
  prefect:
    <<: *slipread
    command: prefect server start --host 0.0.0.0 --port 4200
    environment:
      # Whoever can write to a server with deployments can have code run.
      PREFECT_SERVER_API_AUTH_STRING: *prefect-password
      PREFECT_SERVER_UI_API_URL: /api
      PREFECT_SERVER_UI_STATIC_DIRECTORY: /tmp/ui
      PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS: http://127.0.0.1:4200
    ports: ["127.0.0.1:4200:4200"]
  scheduler:
    <<: *slipread
    command: dask scheduler --port 8786 --no-dashboard
  worker:
    <<: *slipread
    command: dask worker tcp://scheduler:8786 --nthreads 1 --no-dashboard
    deploy: { replicas: 2 }
  serve:
    <<: *slipread
    command: slipread serve --workspace /workspace --scheduler tcp://scheduler:8786
    hostname: serve # it is part of the deployments' name, which must outlast the container
    ports: ["127.0.0.1:8700:8700"]
    stop_grace_period: 3m
    depends_on:
      ledger: { condition: service_healthy }
      prefect: { condition: service_started }

volumes:
  ledger:
