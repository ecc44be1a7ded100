"""/readyz names what is wrong, and the metrics go on being served meanwhile."""

import sqlite3
import threading
from contextlib import ExitStack, closing, contextmanager
from math import isnan
from typing import get_args

from structlog.testing import capture_logs

from daemon.kafka import relay
from daemon.monitoring import health
from deploy.kafka.broker import free_port
from tests.daemon.base import opening, order
from tests.daemon.harness import daemon_in
from tests.support.daemon_process import eventually
from tests.support.postgres import PostgresServer


def failing(base):
    return {check for check in get_args(health.Check) if base.metric("problem", check=check)}


def becomes_unready(base, words):
    def look():
        answer = base.get("/readyz")
        return answer.status_code == 503 and words in " ".join(answer.json()["problems"])

    eventually(look)
    assert base.metric("ready") == 0


def becomes_ready(base):
    eventually(lambda: base.get("/readyz").is_success and not failing(base))


@contextmanager
def hanging(monkeypatch, owner, name, stuck_seconds=0.2):
    """Calls wait for the end of the block, and the daemon has little patience meanwhile."""
    released, real = threading.Event(), getattr(owner, name)
    with monkeypatch.context() as patch:
        patch.setattr(owner, name, lambda *given, **named: released.wait() and real(*given, **named))
        patch.setattr(health, "STUCK_SECONDS", stuck_seconds)
        try:
            yield
        finally:
            released.set()


def test_a_locked_store_shows_with_no_traffic(tmp_path):
    with capture_logs() as logs, daemon_in(tmp_path, store={"timeout_seconds": 0.2}) as base:
        becomes_ready(base)
        with closing(sqlite3.connect(tmp_path / "psvplan.db", timeout=60)) as other:
            other.execute("BEGIN EXCLUSIVE")
            becomes_unready(base, "locked")
            assert "store" in failing(base)
            eventually(
                lambda: any(log["event"] == "the store fails" and "locked" in log["error"] for log in logs)
            )
        becomes_ready(base)


def test_a_standby_speaks_for_the_base_only_once_it_has_taken_over(tmp_path, postgres_url):
    store = {"url": postgres_url}
    with ExitStack() as later:
        with daemon_in(tmp_path, store=store) as leader:
            leader.plan_after(*opening())
            standby = later.enter_context(daemon_in(tmp_path, store=store))
            becomes_unready(standby, "is a standby")
            assert ("standby" in failing(standby), standby.metric("leader")) == (True, 0)
            assert isnan(standby.metric("backlog_orders", product="deck"))
            assert isnan(standby.metric("plan_age_seconds"))
        eventually(lambda: standby.metric("leader"))
        assert (standby.metric("backlog_orders", product="deck"), standby.metric("plan_version")) == (2, 1)


def test_the_metrics_outlive_the_database(tmp_path, postgres):
    with PostgresServer() as server, daemon_in(tmp_path, store={"url": server.new_database()}) as base:
        base.plan_after(*opening())
        server.kill()
        eventually(lambda: "store" in failing(base))
        assert (base.get("/readyz").status_code, base.metric("events_accepted_total")) == (503, 4)


def test_lag_is_unknown_while_kafka_is_away(tmp_path):
    with daemon_in(tmp_path, kafka={"bootstrap_servers": f"127.0.0.1:{free_port()}"}) as base:
        base.plan_after(*opening())
        becomes_unready(base, "Kafka does not answer")
        assert failing(base) == {"kafka"}
        assert isnan(base.metric("consumer_lag_messages"))
        assert base.metric("outbox_messages") == 2


def test_a_stuck_planner_shows(base, monkeypatch):
    base.plan_after(*opening())
    monkeypatch.setattr(health, "_longest_round_seconds", lambda _: 0.2)
    with hanging(monkeypatch, base.services.leadership.leading.planner.publisher, "publish"):
        base.tell(order("C"))
        becomes_unready(base, "the planner has been stuck")
        assert (failing(base), base.metric("plan_behind_seconds") > 0) == ({"planner"}, True)
    becomes_ready(base)


def test_a_stuck_relay_and_a_reader_far_behind_show(tmp_path, topics, monkeypatch):
    with daemon_in(tmp_path, kafka=topics.section) as base:
        becomes_ready(base)
        with hanging(monkeypatch, relay, "deliver"):
            base.plan_after(*opening())
            becomes_unready(base, "none has been sent")
        becomes_ready(base)
        # Longer than a reader in good health takes between its laps.
        with hanging(monkeypatch, base.services.leadership.leading.intake, "store", stuck_seconds=3):
            topics.produce("orders", order("C"))
            eventually(lambda: base.metric("consumer_lag_messages") == 1)
            becomes_unready(base, "far behind Kafka")
        becomes_ready(base)
        eventually(lambda: base.metric("consumer_lag_messages") == 0)
