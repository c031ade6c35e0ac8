# The demo's graph with Jaeger, Prometheus and Grafana. In this folder: docker compose up --build
name: serger

x-image: &image
  build: { context: ../../.., dockerfile: config/deploy/Dockerfile }
  read_only: true

services:
  router:
    <<: *image
    command: [serve, --config, /app/config/demo/serger.yaml, --host, 0.0.0.0, --watch]
    environment:
      OTEL_EXPORTER_OTLP_ENDPOINT: http://jaeger:4318
    ports: ["127.0.0.1:4000:4000"]
    stop_grace_period: 30s

  # They listen on loopback, so they share the router's network.
  locations:
    <<: *image
    entrypoint: [node, /app/config/demo/services.js]
    network_mode: service:router
    init: true

  jaeger:
    image: jaegertracing/all-in-one:1.65.0
    ports: ["127.0.0.1:16686:16686"]

  prometheus:
    image: prom/prometheus:v3.5.0
    volumes: ["./prometheus.yaml:/etc/prometheus/prometheus.yml:ro"]
    ports: ["127.0.0.1:9090:9090"]

  grafana:
    image: grafana/grafana:12.1.0
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/serger.json
    volumes:
      - ./grafana/datasources.yaml:/etc/grafana/provisioning/datasources/serger.yaml:ro
      - ./grafana/dashboards.yaml:/etc/grafana/provisioning/dashboards/serger.yaml:ro
      - ./grafana/serger.json:/etc/grafana/dashboards/serger.json:ro
    ports: ["127.0.0.1:3000:3000"]
