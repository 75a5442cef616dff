# The daemon, Prometheus and Grafana, for one machine. docs/deploying.md describes it.

services:
  twohop:
    build: ..
    # There is no TLS and no token, since only this stack and the host's loopback are meant to reach it.
    command: ["--insecure", "--metrics-listen=0.0.0.0:9464"]
    # The console. As a variable, it stays on when another file replaces the command.
    environment:
      TWOHOP_HTTP_LISTEN: 0.0.0.0:8080
    ports: ["127.0.0.1:50051:50051", "127.0.0.1:8080:8080"]
    volumes: ["graph:/var/lib/twohop"]
    # A clean stop writes a snapshot of the whole graph.
    stop_grace_period: 5m
    restart: unless-stopped
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

  prometheus:
    image: prom/prometheus:v3.5.0
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./prometheus:/etc/prometheus:ro
      - prometheus:/prometheus
    restart: unless-stopped
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

  grafana:
    image: grafana/grafana:12.1.1
    # There is no account, and so no password. Anyone who reaches the port can view, but not edit.
    environment:
      GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION: "true"
      GF_AUTH_DISABLE_LOGIN_FORM: "true"
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_ANONYMOUS_ORG_ROLE: Viewer
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/operations.json
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - ./grafana/dashboards:/etc/grafana/dashboards:ro
      - ./grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./grafana/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - grafana:/var/lib/grafana
    depends_on: [prometheus]
    restart: unless-stopped
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

  demo:
    profiles: [demo]
    build: ..
    entrypoint: ["/demo/feed"]
    environment:
      TWOHOP_SERVER: twohop:50051
    volumes: ["./demo:/demo:ro"]
    depends_on:
      twohop: {condition: service_healthy}
    init: true
    restart: on-failure
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

volumes:
  graph:
  prometheus:
  grafana:
