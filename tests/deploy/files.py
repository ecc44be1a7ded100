"""What is in deploy/, parsed."""

import json
from pathlib import Path

import yaml

ROOT = Path(__file__).parents[2]
DEPLOY = ROOT / "deploy"


def read_yaml(name):
    return yaml.safe_load((DEPLOY / name).read_text())


def alerts():
    return [rule for group in read_yaml("prometheus/alerts.yml")["groups"] for rule in group["rules"]]


def dashboard():
    return json.loads((DEPLOY / "grafana/dashboards/psvplan.json").read_text())


def panel_queries(base, rate_interval):
    """By panel title and legend, as Grafana would send them."""
    return {
        (panel["title"], target["legendFormat"]): target["expr"]
        .replace("$base", base)
        .replace("$__rate_interval", rate_interval)
        for panel in dashboard()["panels"]
        for target in panel.get("targets", ())
    }


def image():
    """The Dockerfile's last stage: by instruction, the text of the last of its kind."""
    stage = (DEPLOY / "Dockerfile").read_text().replace("\\\n", " ").rpartition("\nFROM ")[2]
    return dict(line.split(" ", 1) for line in stage.splitlines()[1:] if line and line[0] != "#")
