"""The source of the Grafana dashboard. `python -m deploy.grafana` writes it as JSON."""
