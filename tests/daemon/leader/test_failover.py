"""Several daemons for one base, and a daemon whose database fails."""

import signal
from contextlib import ExitStack

import pytest
import tomli_w

from daemon.store.revisions import VERSION_TABLE
from replanner.errors import InputError
from tests.daemon.base import manifests, opening, order, tables
from tests.daemon.harness import Client, daemon_in
from tests.daemon.store.faulty_proxy import FaultyProxy
from tests.daemon.store.tools import locked, opened, run_sql
from tests.support.daemon_process import eventually, served
from tests.support.postgres import PostgresServer


def answers(client, *paths):
    return [client.get(path).status_code for path in paths]


def accepts(client, event):
    """Sends it until it is acknowledged, as a producer must."""
    eventually(lambda: client.post("/v1/events", json=event).is_success)


def test_a_standby_serves_the_plan_refuses_events_and_takes_over_from_a_clean_stop(postgres_url, tmp_path):
    # The lease outlasts the test, so only its being given up can let the standby in.
    store = {"url": postgres_url, "lease_seconds": 3600}
    with ExitStack() as first:
        leader = first.enter_context(daemon_in(tmp_path, store=store))
        with daemon_in(tmp_path, store=store) as standby:
            events = opening()
            plan = leader.plan_after(*events)
            assert standby.plan_for(4) == plan
            assert answers(standby, "/healthz", "/", "/metrics", "/v1/rejected") == [200] * 4
            assert answers(standby, "/readyz", "/v1/orders/A") == [503] * 2
            refused = standby.post("/v1/events", json=order("C"))
            assert refused.status_code == 503
            assert refused.json()["detail"].endswith(f"the leader is {leader.status()['leader']}")
            eventually(lambda: standby.services.leadership.worker.ready)
            warm = standby.services.leadership.worker.pid

            first.close()
            eventually(lambda: standby.status()["ready"])
            assert standby.tell(*events, order("C")) == {"accepted": 1, "duplicates": 4, "rejected": []}
            after = standby.plan_for(5)
            assert after["version"] > plan["version"]
            assert manifests(after) == {"T1": ("V1", {"A", "B", "C"})}
            assert (standby.status()["epoch"], standby.services.leadership.worker.pid) == (2, warm)


def test_a_paused_leader_wakes_as_a_standby_and_takes_over_from_a_killed_one(postgres_url, tmp_path):
    with ExitStack() as stack:

        def start(name):
            (folder := tmp_path / name).mkdir()
            sections = tables(store={"url": postgres_url, "lease_seconds": 3})
            (folder / "psvplan.toml").write_text(tomli_w.dumps(sections))
            daemon = stack.enter_context(served(folder))
            return daemon.process, stack.enter_context(Client(daemon.url))

        first_process, first = start("first")
        for event in opening():
            accepts(first, event)
        before = first.plan_for(4)
        second_process, second = start("second")

        first_process.send_signal(signal.SIGSTOP)
        accepts(second, order("C"))
        between = second.plan_for(5)
        first_process.send_signal(signal.SIGCONT)
        assert first.post("/v1/events", json=order("refused")).status_code == 503
        assert first.plan_for(5) == between

        second_process.kill()
        accepts(first, order("D"))
        after = first.plan_for(6)
    assert before["version"] < between["version"] < after["version"]
    assert manifests(after) == {"T1": ("V1", {"A", "B", "C", "D"})}


def test_a_commit_that_was_made_but_not_confirmed_is_applied_once(postgres_url, tmp_path):
    with (
        FaultyProxy(postgres_url) as proxy,
        daemon_in(tmp_path, store={"url": proxy.url, "lease_seconds": 600}) as base,
    ):
        events = [*opening(), order("in-doubt")]
        proxy.lose_commit(b"in-doubt", delivered=True)
        unsure = base.post("/v1/events", json=events)
        assert (unsure.status_code, "may or may not" in unsure.json()["detail"]) == (503, True)
        assert manifests(base.plan_for(5)) == {"T1": ("V1", {"A", "B", "in-doubt"})}
        assert base.tell(*events) == {"accepted": 0, "duplicates": 5, "rejected": []}


def test_a_locked_database_gives_503_until_it_is_free(store_url, tmp_path):
    with daemon_in(tmp_path, store={"url": store_url, "timeout_seconds": 1, "lease_seconds": 600}) as base:
        with locked(store_url):
            refused = base.post("/v1/events", json=(event := order("A")))
            assert (refused.status_code, "lock" in refused.json()["detail"]) == (503, True)
            assert refused.json()["detail"] in base.get("/readyz").json()["problems"]
        assert base.tell(event)["accepted"] == 1
        assert base.services.leadership.store_problem is None


@pytest.mark.usefixtures("postgres")
def test_a_database_that_is_away_at_the_start_or_later_is_waited_for(tmp_path):
    def is_waiting():
        return base.status()["role"] == "standby" and "store failed" in base.get("/readyz").text

    with PostgresServer() as server:
        store = {"url": server.new_database(), "lease_seconds": 2}
        server.kill()
        with daemon_in(tmp_path, store=store) as base:
            assert answers(base, "/healthz", "/readyz") == [200, 503]
            for events in (opening(), [order("C")]):
                server.kill()
                eventually(is_waiting)
                assert base.post("/v1/events", json=events).status_code == 503
                server.start()
                accepts(base, events)
            assert manifests(base.plan_for(5)) == {"T1": ("V1", {"A", "B", "C"})}
            eventually(lambda: base.get("/readyz").is_success)


def test_a_standby_gives_up_a_store_that_a_newer_release_has_migrated(postgres_url, tmp_path):
    with opened(postgres_url, lease_seconds=600), daemon_in(tmp_path, store={"url": postgres_url}) as standby:
        run_sql(postgres_url, f"UPDATE {VERSION_TABLE} SET version_num = '9999'")
        with pytest.raises(InputError, match="newer psvplan"):
            eventually(standby.services.leadership.raise_if_failed)
