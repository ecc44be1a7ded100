"""The dashboard's file, and its queries on a real Prometheus."""

import re
import subprocess
from contextlib import ExitStack, contextmanager, suppress
from itertools import combinations

import pytest
import yaml

from deploy.grafana.dashboard import DASHBOARD_FILE, dashboard_json
from deploy.kafka.broker import free_port
from tests.daemon.base import opening, order
from tests.daemon.harness import Client, daemon_in
from tests.deploy.files import DEPLOY, alerts, dashboard, panel_queries
from tests.deploy.querying import values
from tests.support.daemon_process import PSVPLAN, eventually


@contextmanager
def process(*command, **how):
    with subprocess.Popen(command, text=True, **how) as running:
        try:
            yield running
        finally:
            running.terminate()
            with suppress(subprocess.TimeoutExpired):
                running.wait(60)
            running.kill()


@contextmanager
def scraping(folder, **urls_by_base):
    """Yields the address of a Prometheus that has the alert rules."""
    groups = [
        {"targets": [str(url).removeprefix("http://") for url in urls], "labels": {"base": base}}
        for base, urls in urls_by_base.items()
    ]
    config = {
        "global": {"scrape_interval": "1s", "evaluation_interval": "1s"},
        "rule_files": [str(DEPLOY / "prometheus/alerts.yml")],
        "scrape_configs": [{"job_name": "psvplan", "static_configs": groups}],
    }
    (folder / "prometheus.yml").write_text(yaml.safe_dump(config))
    address = f"127.0.0.1:{free_port()}"
    with process(
        "prometheus",
        "--config.file=prometheus.yml",
        "--storage.tsdb.path=data",
        "--log.level=warn",
        f"--web.listen-address={address}",
        cwd=folder,
    ):
        yield f"http://{address}"


def test_the_file_is_what_its_source_builds():
    assert DASHBOARD_FILE.read_text() == dashboard_json(), "run python -m deploy.grafana"


def test_it_leads_with_service_level_and_no_panels_overlap():
    panels = dashboard()["panels"]
    assert [panel["title"] for panel in panels[:2]] == ["Service level", "Service level, last 7 days"]
    assert len({panel["id"] for panel in panels}) == len({panel["title"] for panel in panels}) == len(panels)
    cells = [
        {(at["x"] + across, at["y"] + down) for across in range(at["w"]) for down in range(at["h"])}
        for at in (panel["gridPos"] for panel in panels)
    ]
    assert not any(one & other for one, other in combinations(cells, 2))
    assert {across for across, _ in set().union(*cells)} == set(range(24))


def test_every_panel_has_data_from_the_running_demo(tmp_path, prometheus):
    waiting = panel_queries("demo", rate_interval="1m")
    with process(*PSVPLAN, "demo", "--port", "0", "--speed", "6", stdout=subprocess.PIPE) as demo:
        daemon_url = re.search(r"http://[\d.:]+", demo.stdout.readline())[0]
        with scraping(tmp_path, demo=[daemon_url]) as url, Client(daemon_url) as base:

            def all_answered():
                for panel in [panel for panel, query in waiting.items() if values(url, query)]:
                    del waiting[panel]
                return not waiting

            with suppress(TimeoutError):
                eventually(all_answered, timeout_seconds=400)
            assert waiting == {}
            exposed = base.get("/metrics").text
    lint = subprocess.run(["promtool", "check", "metrics"], input=exposed, capture_output=True, text=True)
    assert lint.returncode == 0, lint.stderr
    # An alert on a misspelt metric or label would pass its own tests, and never fire.
    named = r'(?:psvplan|process)_\w+|\w+="\w+"'
    used = {name for rule in alerts() for name in re.findall(named, rule["expr"])}
    assert used - set(re.findall(named, exposed)) == {'job="psvplan"'}


def test_a_standby_and_a_second_base_change_no_figure(tmp_path, prometheus, postgres_url):
    with ExitStack() as stack:
        leader, standby = (
            stack.enter_context(daemon_in(tmp_path, store={"url": postgres_url})) for _ in "12"
        )
        other = stack.enter_context(daemon_in(tmp_path))
        leader.plan_after(*opening(), order("huge", 500), order("vast", 600))
        other.plan_after(*opening(), order("huge", 500))
        bases = {"north": [leader.base_url, standby.base_url], "south": [other.base_url]}
        url = stack.enter_context(scraping(tmp_path, **bases))

        def shown(base, *panel):
            return sorted(values(url, panel_queries(base, "1m")[panel]))

        eventually(lambda: shown("north", "Daemons", "{{instance}}") == [1, 3])
        eventually(lambda: shown("south", "Daemons", "{{instance}}") == [3])
        assert shown("north", "Service level, planned", "planned") == [0.5]
        assert shown("south", "Service level, planned", "planned") == pytest.approx([2 / 3])
        assert shown("north", "Backlog", "{{product}}") == [0, 4]
        assert shown("north", "Unplanned", "orders") == [2]
        assert shown("north", "Kafka", "brokers") == [0]
        assert shown("north", "Service level, last 7 days", "realised") == []
