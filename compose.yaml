# POSTGRES_PASSWORD=… TIDEGATE_ADMIN_TOKEN=… docker compose up --build
# The password goes into an address, so keep it to letters and digits. Put the archives in ./data.
x-tidegate: &tidegate
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 60s
  environment:
    DATABASE_URL: postgres://tidegate:${POSTGRES_PASSWORD:?}@postgres/tidegate
    TIDEGATE_ADMIN_TOKEN: ${TIDEGATE_ADMIN_TOKEN:?}
    TIDEGATE_ALLOW_PATH: /data
    # Passed on where they are set.
    TIDEGATE_ALLOW_HOST:
    TIDEGATE_READ_TOKEN:
    TIDEGATE_CORS:
    TIDEGATE_PUBLIC_URL:
    TIDEGATE_RATE:
    TIDEGATE_PROXIES:
    TIDEGATE_MAX_COST:
    TIDEGATE_LOG:
    TIDEGATE_JOB_DAYS:
    TIDEGATE_SMTP_URL:
    TIDEGATE_MAIL_FROM:
  volumes:
    - ./data:/data:ro
  depends_on:
    postgres:
      condition: service_healthy

x-gateway: &gateway
  <<: *tidegate
  command: [serve, --jobs, "0"]
  healthcheck:
    test: [CMD, node, -e, "fetch('http://127.0.0.1:4000/ready').then((reply) => process.exit(reply.ok ? 0 : 1))"]
    interval: 15s

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: tidegate
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes:
      - catalog:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, tidegate]
      interval: 5s
  gateway-1:
    <<: *gateway
    ports: ["4001:4000"]
  gateway-2:
    <<: *gateway
    ports: ["4002:4000"]
  worker:
    <<: *tidegate
    command: [worker]
    deploy:
      replicas: 2

volumes:
  catalog:
