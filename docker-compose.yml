# PostgreSQL, two replicas and a proxy in front. docs/guides/deployment.md says how to make the two secrets.
name: walras

x-replica: &replica
  build: .
  restart: unless-stopped
  init: true
  environment:
    WALRAS_DATABASE_URL: postgresql://walras@database:5432/walras
    # Apart from the URL, so that the password may hold any character.
    PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    WALRAS_ADMIN_TOKEN: ${WALRAS_ADMIN_TOKEN:?set WALRAS_ADMIN_TOKEN in .env}
    WALRAS_PUBLIC_URL: ${WALRAS_PUBLIC_URL:-}
    WALRAS_SMTP_URL: ${WALRAS_SMTP_URL:-}
    WALRAS_MAIL_FROM: ${WALRAS_MAIL_FROM:-}
    WALRAS_WEBHOOK_URL: ${WALRAS_WEBHOOK_URL:-}
    WALRAS_WEBHOOK_SECRET: ${WALRAS_WEBHOOK_SECRET:-}
    WALRAS_ALLOWED_ORIGINS: ${WALRAS_ALLOWED_ORIGINS:-}
    TZ: ${TZ:-}
    # Only the proxy can reach a replica, and it overwrites the forwarding headers.
    FORWARDED_ALLOW_IPS: "*"
  depends_on:
    database:
      condition: service_healthy

services:
  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: walras
      POSTGRES_DB: walras
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "walras"]
      interval: 5s
      retries: 12

  replica-1: *replica
  replica-2: *replica

  proxy:
    image: nginx:1.28
    restart: unless-stopped
    # On this machine alone until WALRAS_LISTEN says otherwise: without TLS, tokens travel in the clear.
    ports:
      - "${WALRAS_LISTEN:-127.0.0.1:8000}:8080"
    volumes:
      - ./deploy/nginx.conf:/etc/nginx/nginx.conf:ro
    ulimits:
      nofile: 65536
    depends_on:
      replica-1:
        condition: service_healthy
        restart: true
      replica-2:
        condition: service_healthy
        restart: true

volumes:
  database:
