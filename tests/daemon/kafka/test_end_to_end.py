"""The real commands, as processes, on a real Apache Kafka."""

import json
import subprocess
import sys

import tomli_w

from deploy.kafka.jars import java_command
from tests.daemon.base import at, lines, manifests, opening, tables
from tests.daemon.harness import Client, psvplan
from tests.support.daemon_process import eventually, served

THESIS_BEST = 7947


def test_the_largest_public_instance_beats_the_thesis(svpp_dir, topics, tmp_path):
    instance = svpp_dir / "instances" / "K23-C120-V36-P4"
    assert psvplan("events", instance, "--start", at(0), "--out", ".", cwd=tmp_path).returncode == 0
    # The limit is on the wall clock, and must leave a loaded machine enough of its processor.
    with served(tmp_path, topics.variables | {"PSVPLAN_PLANNING__TIME_LIMIT_SECONDS": "4"}) as daemon:
        daemon.wait_until_ready()
        sent = psvplan("send", "events.jsonl", cwd=tmp_path, **topics.variables)
        assert sent.stdout == "2,826 sent to Kafka, 0 rejected\n"

        def whole():
            plans = (record.value["data"] for record in topics.read("plans"))
            return next((plan for plan in plans if plan["events_applied"] == 2826), None)

        plan = eventually(whole)
    checker = [sys.executable, svpp_dir / "check_plan.py", instance, "-"]
    verdict = subprocess.run(checker, input=json.dumps(plan), capture_output=True, text=True)
    assert verdict.returncode == 0, verdict.stdout + verdict.stderr
    assert float(verdict.stdout) < THESIS_BEST
    assert len(plan["risk"]["on_time_chance"]) == 2744


def test_kafkas_own_console_clients_send_events_and_read_the_plan(topics, tmp_path):
    def console(tool, topic, *options, given=None):
        arguments = ["--bootstrap-server", topics.address, "--topic", f"{topics.prefix}.{topic}", *options]
        command = java_command(f"org.apache.kafka.tools.{tool}", *arguments)
        return subprocess.run(command, input=given, capture_output=True, check=True, timeout=180).stdout

    (tmp_path / "psvplan.toml").write_text(tomli_w.dumps(tables(kafka=topics.section)))
    with served(tmp_path) as daemon, Client(daemon.url) as base:
        daemon.wait_until_ready()
        vessel, window, *orders = lines(opening())
        console("ConsoleProducer", "vessels", given=vessel)
        console("ConsoleProducer", "berths", "--compression-codec", "zstd", given=window)
        console("ConsoleProducer", "orders", "--compression-codec", "lz4", given=b"\n".join(orders))
        version = base.plan_for(4)["version"]
        options = [
            "--from-beginning",
            "--max-messages",
            str(version),
            "--formatter-property",
            "print.headers=true",
        ]
        *_, last = console("consumer.ConsoleConsumer", "plans", *options).decode().splitlines()
    headers, value = last.split("\t")
    assert f"version:{version}" in headers.split(",")
    assert manifests(json.loads(value)["data"]) == {"T1": ("V1", {"A", "B"})}


def test_the_twin_drives_a_daemon_over_kafka_and_sails_its_plans(topics, tmp_path):
    assert psvplan("feed", "--write-config", "psvplan.toml", cwd=tmp_path).returncode == 0
    quick = {"PSVPLAN_PLANNING__METHOD": "fifo", "PSVPLAN_TWIN__REPLICATIONS": "0"}
    with served(tmp_path, topics.variables | quick) as daemon, Client(daemon.url) as base:
        fed = psvplan("feed", "--days", 1.5, "--speed", 1000, cwd=tmp_path, **topics.variables)
        assert fed.returncode == 0, fed.stderr
        assert json.loads(fed.stdout)["kpis"]["fuel_m3"] > 0
        under_way = [trip for trip in base.get("/v1/plan").json()["trips"] if trip["status"] == "sailing"]
        assert any(trip["orders"] and not trip["assumed"] for trip in under_way)
        assert base.metric("events_rejected_total") == 0
        again = psvplan("feed", cwd=tmp_path, **topics.variables)
        assert (again.returncode, "has a plan already" in again.stderr) == (2, True)
