"""The Compose stack and its image, as far as they can be checked with no container engine."""

import re
import subprocess
import sys

from tests.daemon.harness import Client
from tests.deploy.files import DEPLOY, ROOT, image, read_yaml
from tests.deploy.local_stack import LocalStack
from tests.deploy.querying import values

SERVICES = read_yaml("compose.yaml")["services"]


def test_the_compose_file_follows_the_specification():
    check = ["-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", DEPLOY / "compose.yaml"]
    result = subprocess.run([sys.executable, *check], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout


def test_ports_are_on_loopback_secrets_are_files_and_the_image_is_not_roots():
    ports = [port for service in SERVICES.values() for port in service.get("ports", ())]
    assert {port.split(":")[0] for port in ports} == {"127.0.0.1"}
    variables = [key for service in SERVICES.values() for key in service.get("environment", ())]
    assert {key.endswith("_FILE") for key in variables if "TOKEN" in key or "PASSWORD" in key} == {True}
    assert int(image()["USER"].split(":")[0]) > 0


def test_the_image_is_built_on_the_pinned_versions():
    named = dict(re.findall(r"(PIP_\w+)=/source/(\S+)", (DEPLOY / "Dockerfile").read_text()))
    assert named == {"PIP_CONSTRAINT": "constraints.txt", "PIP_BUILD_CONSTRAINT": "constraints.txt"}
    assert "!constraints.txt" in (ROOT / ".dockerignore").read_text().splitlines()


def test_grafana_finds_its_dashboard_and_prometheus():
    mounts = dict(reversed(mount.split(":")[:2]) for mount in SERVICES["grafana"]["volumes"])
    (provider,) = read_yaml("grafana/provisioning/dashboards/psvplan.yml")["providers"]
    assert (DEPLOY / mounts[provider["options"]["path"]] / "psvplan.json").is_file()
    (source,) = read_yaml("grafana/provisioning/datasources/prometheus.yml")["datasources"]
    assert source["url"] == f"http://prometheus:{SERVICES['prometheus']['ports'][0].split(':')[-1]}"
    scraped_every = read_yaml("prometheus/prometheus.yml")["global"]["scrape_interval"]
    assert source["jsonData"]["timeInterval"] == scraped_every


def test_the_stack_plans_is_scraped_and_goes_on_after_down_and_up(tmp_path, java, prometheus):
    # Any other method would first be compiled into the stack's own empty cache.
    stack = LocalStack(tmp_path, PSVPLAN_PLANNING__METHOD="fifo")
    config = tmp_path / "prometheus/etc/prometheus/prometheus.yml"
    assert subprocess.run(["promtool", "check", "config", config], capture_output=True).returncode == 0

    def scraped(metric):
        return max(values(stack.url(9090), f'psvplan_{metric}{{base="twin"}}'), default=0)

    with stack.up(feed_options=["--speed", "6"]):
        stack.wait_for(lambda: scraped("fleet_fill_ratio") > 0)
        with Client(stack.url(8080)) as stranger:
            assert stranger.get("/metrics").status_code == 401
    with stack.up(feed_options=["--speed", "6"]), Client(stack.url(8080)) as base:
        base.headers["authorization"] = f"Bearer {stack.secret('read_token')}"
        journal = tmp_path / "volumes/twin/journal.jsonl"
        before, sailed = base.status(), journal.read_bytes().count(b"\n")
        stack.wait_for(lambda: journal.read_bytes().count(b"\n") > sailed + 1)
        assert base.status()["events_stored"] > before["events_stored"] > 0
        stack.wait_for(lambda: scraped("plan_version") > before["version"])
        assert (base.metric("events_rejected_total"), base.metric("offset_gaps_total")) == (0, 0)
