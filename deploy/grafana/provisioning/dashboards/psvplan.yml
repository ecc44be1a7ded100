apiVersion: 1
providers:
  - name: psvplan
    type: file
    disableDeletion: true
    options:
      path: /etc/grafana/dashboards
