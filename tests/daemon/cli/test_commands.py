"""`serve`, `send`, `events` and `demo`, as processes."""

import json
import re
import signal
import socket
import subprocess

import psutil
import pytest
import tomli_w

from daemon.cli.shared.event_files import read_events
from replanner.errors import InputError
from tests.daemon.base import lines, manifests, opening, order, tables
from tests.daemon.harness import Client, psvplan
from tests.support.daemon_process import PSVPLAN, eventually, served


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "psvplan.toml").write_text(tomli_w.dumps(tables()))
    (tmp_path / "events.jsonl").write_bytes(b"\n".join(lines(opening())))
    return tmp_path


def all_gone(processes):
    def gone(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return eventually(lambda: all(map(gone, processes)))


def test_sigterm_stops_cleanly_and_a_restart_resumes(folder):
    with served(folder) as daemon, Client(daemon.url) as base:
        assert psvplan("send", "events.jsonl", "--url", daemon.url, cwd=folder).stdout.startswith(
            "4 accepted"
        )
        before, family = base.plan_for(4), daemon.family()
        with base.stream("GET", "/v1/plan/stream") as stream:
            daemon.process.send_signal(signal.SIGTERM)
            stream.read()
        assert daemon.process.wait(60) == 0
        assert all_gone(family)
        assert [line["event"] for line in daemon.logs()] == [
            "leading",
            "listening",
            "plan published",
            "stopping",
            "stopped",
        ]
    with served(folder) as daemon, Client(daemon.url) as base:
        assert base.get("/v1/plan").json() == before
        port = daemon.url.rpartition(":")[2]
        assert "4 duplicates" in psvplan("send", "events.jsonl", cwd=folder, PSVPLAN_HTTP__PORT=port).stdout
        after = base.plan_after(order("C"))
    assert (after["version"], [change["order"] for change in after["changes"]]) == (2, ["C"])


def test_what_was_acknowledged_outlasts_a_kill_and_no_worker_does(folder):
    with served(
        folder, {"PSVPLAN_PLANNING__DEBOUNCE_SECONDS": "600", "PSVPLAN_PLANNING__MAX_WAIT_SECONDS": "600"}
    ) as daemon:
        daemon.wait_until_ready()
        with Client(daemon.url) as base:
            assert base.tell(*opening())["accepted"] == 4
        family = daemon.family()
    assert all_gone(family)
    with served(folder) as daemon, Client(daemon.url) as base:
        assert manifests(base.plan_for(4)) == {"T1": ("V1", {"A", "B"})}


def test_a_bad_configuration_or_a_busy_port_stops_start_up_with_one_line(folder):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        busy = psvplan("serve", cwd=folder, PSVPLAN_HTTP__PORT=port)
    misspelt = psvplan("serve", cwd=folder, PSVPLAN_PLANNING__FREEZE="3")
    for result, named in ((busy, "http.port"), (misspelt, "planning.freeze: unknown key")):
        assert (result.returncode, result.stderr.count("\n"), named in result.stderr) == (2, 1, True)


def test_send_names_the_line_of_each_rejected_event(base, tmp_path):
    (tmp_path / "some.jsonl").write_bytes(b"\n\n".join(lines([order("A"), order("B", -1), order("C")])))
    sent = psvplan("send", "some.jsonl", cwd=tmp_path, PSVPLAN_HTTP__PORT=str(base.base_url.port))
    assert (sent.returncode, sent.stdout) == (2, "2 accepted, 0 duplicates, 1 rejected\n")
    assert sent.stderr.startswith("some.jsonl, line 3: data.quantity")


def test_send_says_when_no_daemon_answers(folder):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        sent = psvplan(
            "send", "events.jsonl", "--url", f"http://127.0.0.1:{silent.getsockname()[1]}", cwd=folder
        )
    assert (sent.returncode, sent.stderr.endswith("is the daemon running?\n")) == (1, True)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_of_events_read_the_same_however_they_were_saved(tmp_path, encoding):
    events = [order("Açu\u2028"), order("B")]
    as_lines = "".join(json.dumps(each, ensure_ascii=False) + "\n\n" for each in events)
    for text in (as_lines, json.dumps(events, indent=2)):
        (tmp_path / "events").write_text(text, encoding=encoding, newline="\r\n")
        assert [json.loads(line) for line in read_events(tmp_path / "events").values()] == events


@pytest.mark.parametrize(
    ("text", "cause"), [("order,quantity\nA,4\n", "neither JSON Lines"), ("\n", "is empty")]
)
def test_a_file_with_no_event_on_any_line_is_refused_whole(tmp_path, text, cause):
    (tmp_path / "orders.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_events(tmp_path / "orders.csv")


def test_events_refuses_a_start_with_no_zone(tmp_path):
    result = psvplan("events", ".", "--start", "2027-01-04T00:00:00", "--out", "out", cwd=tmp_path)
    assert (result.returncode, "--start: has no time zone" in result.stderr) == (2, True)


def test_the_demo_prints_the_boards_address_and_plans_until_ctrl_c(tmp_path):
    command = [*PSVPLAN, "demo", "--port", "0", "--speed", "6"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as demo:
        try:
            url = re.search(r"http://[\d.:]+", demo.stdout.readline())[0]
            shown = [demo.stdout.readline() for _ in range(3)]
            with Client(url) as base:
                assert base.get("/").is_success
                assert base.metric("plan_orders", product="deck", standing="on_time") > 50
            demo.send_signal(signal.SIGINT)
            assert demo.wait(60) == 0
        finally:
            demo.kill()
    assert [line.split(",")[0] for line in shown] == ["Plan 1", "Plan 2", "Plan 3"]
    assert list(tmp_path.iterdir()) == []
