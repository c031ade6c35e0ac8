apiVersion: 1
providers:
  - name: serger
    type: file
    options: { path: /etc/grafana/dashboards }
