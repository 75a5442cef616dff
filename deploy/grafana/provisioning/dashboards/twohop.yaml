apiVersion: 1

providers:
  - name: twohop
    type: file
    options:
      path: /etc/grafana/dashboards
