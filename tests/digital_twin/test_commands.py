"""`simulate` and `size-fleet`, run as a user runs them."""

import json
import os
import re
import signal
import subprocess
import sys

import psutil
import pytest
from distributed import LocalCluster
from typer.testing import CliRunner

from daemon.cli import build_app
from replanner.errors import InputError
from tests.digital_twin.scenarios import write_small
from tests.support.browser import local_chromium

HOSTILE_NAME = "<script>alert(1)</script> [bold]base[/]"


@pytest.fixture
def command(tmp_path):
    scenario = write_small(tmp_path, name=HOSTILE_NAME)

    def start(line, *more):
        name, *options = line.split()
        arguments = [
            sys.executable,
            "-m",
            "daemon",
            name,
            "--scenario",
            scenario,
            "--warmup-days",
            "10",
            *options,
            *more,
        ]
        environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path / "cache")}
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen(arguments, env=environment, text=True, start_new_session=True, **pipes)

    return start


def finished(process):
    out, err = process.communicate(timeout=600)
    assert process.returncode == 0, err
    return out, err


@pytest.mark.slow
def test_a_dask_cluster_gives_the_results_of_local_processes(command):
    study = "simulate --fleet specialist --vessels 3 --oilers 1 --days 30 --replications 6 --json"
    local, progress = finished(command(study))
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        remote, _ = finished(command(study, "--scheduler", cluster.scheduler_address))
        assert cluster.scheduler.n_tasks == 6
    assert remote == local
    assert "6 of 6 replications" in progress
    service = json.loads(local)["kpis"]["service_level"]
    assert 0.5 < service["low"] < service["mean"] < service["high"] < 1


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.slow
def test_an_interrupted_study_leaves_no_worker_and_resumes(command, tmp_path, ending):
    study = "simulate --vessels 3 --days 400 --replications 8 --workers 1 --json"
    first = command(study)
    assert "1 of 8" in first.stderr.readline()
    workers = psutil.Process(first.pid).children()
    (os.killpg if ending == signal.SIGINT else os.kill)(first.pid, ending)
    # The pipes close only when the workers, which share them, have ended too.
    _, err = first.communicate(timeout=120)
    assert workers
    if ending == signal.SIGINT:
        assert (first.returncode, "Traceback" in err, "to resume" in err) == (130, False, True)
    out, progress = finished(command(study))
    kept = int(re.search(r"resuming with (\d) of 8", progress)[1])
    assert len(progress.splitlines()) == 1 + 8 - kept
    assert json.loads(out)["replications"] == 8
    assert not list((tmp_path / "cache").rglob("*.json"))


@pytest.mark.usefixtures("chromium_installed")
def test_size_fleet_prints_its_answer_and_writes_a_report_that_stands_alone(command, tmp_path):
    report = tmp_path / "report.html"
    study = "size-fleet --fleet specialist --fleet multiproduct --target 0.7 --days 60 --replications 3"
    out, _ = finished(command(study, "--workers", "1", "--html", report))
    verdicts = re.findall(r"\w+, fifo: the smallest fleet that holds 70% service is \d vessel.*", out)
    assert len(verdicts) == 2
    assert HOSTILE_NAME in out
    with local_chromium() as browser:
        page, requests = browser.new_page(), []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(report.as_uri())
        assert requests == [report.as_uri()]
        assert page.inner_text("h1") == f"{HOSTILE_NAME}: fleet study"
        assert page.locator(".verdicts p").all_inner_texts() == verdicts
        assert page.locator("figure").count() == 3
        assert page.locator("figure .point").count() >= 3 * 4


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ("simulate --vessels 0", "vessels must be at least 1"),
        ("simulate --fleet multiproduct --oilers 2", "has no oilers"),
        ("simulate --days nan", "days must be"),
        ("simulate --days 1e9", "days must be"),
        ("simulate --warmup-days -1", "warm-up days"),
        ("simulate --scenario absent.toml", "absent.toml"),
        ("simulate --html absent/report.html", "--html"),
        ("simulate --keep /dev/null/kept", "cannot keep"),
        ("size-fleet --target 80", "such as 0.8"),
        ("size-fleet --min-vessels 5 --max-vessels 4", "--max-vessels"),
    ],
)
def test_bad_options_are_refused_before_any_work(line, fault):
    with pytest.raises(InputError, match=fault):
        CliRunner().invoke(build_app(), line, catch_exceptions=False)
