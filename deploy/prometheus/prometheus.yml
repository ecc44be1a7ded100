global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  # The alerts and the dashboard need this job name, and the same `base` on every daemon of one base.
  - job_name: psvplan
    authorization:
      credentials_file: /run/secrets/read_token
    static_configs:
      - targets: ["psvplan:8080"]
        labels:
          base: twin
