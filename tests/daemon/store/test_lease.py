"""One daemon holds the lease, and one that has lost it stores nothing and holds up no other."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from sqlalchemy import delete

from daemon.config.store import StoreSettings
from daemon.store import schema
from daemon.store.errors import NotLeaderError, StoreError, UnsureCommitError
from daemon.store.lease import Lease, LeaseHolder, try_acquire
from daemon.store.opening import migrate, open_database
from daemon.store.records import PlanRecord, Position
from daemon.store.store import Store
from tests.daemon.store.faulty_proxy import FaultyProxy
from tests.daemon.store.tools import record, run_sql, sequences
from tests.support.daemon_process import eventually

WRITES = {
    "events": lambda store: store.add_events([record(9)]),
    "offsets": lambda store: store.add_events([], positions=[Position("orders", 0, "id", 9)]),
    "plan": lambda store: store.add_plan(PlanRecord(9, 0, "{}"), [], {}, []),
    "sent": lambda store: store.mark_sent(9),
}


@pytest.fixture
def daemon():
    """Makes a daemon's view of a database. By default its lease and its patience outlast the test."""
    with ExitStack() as stack:

        def join(url, lease_seconds=600):
            settings = StoreSettings(url=url, lease_seconds=lease_seconds, timeout_seconds=60)
            migrate(database := stack.enter_context(open_database(settings)), None)
            return database

        yield join


def leader(database):
    return Store(database, try_acquire(database), relayed=True)


def expire(url):
    run_sql(url, "UPDATE lease SET expires_at = 1")


@pytest.mark.parametrize("write", WRITES)
def test_every_write_checks_the_epoch_in_the_database(store_url, daemon, write):
    store = leader(daemon(store_url))
    run_sql(store_url, "UPDATE lease SET epoch = epoch + 1")
    with pytest.raises(NotLeaderError, match="another daemon has taken the lease"):
        WRITES[write](store)
    reader = Store(store.database)
    assert (sequences(store_url), reader.positions(), reader.plan()) == ([], [], None)
    with pytest.raises(NotLeaderError):
        store.unsent(1)


def test_of_many_contenders_one_wins_each_epoch(postgres_url, daemon):
    contenders = [daemon(postgres_url) for _ in range(5)]
    with ThreadPoolExecutor(5) as pool:
        for epoch in range(1, 11):
            won = [each.epoch for each in pool.map(try_acquire, contenders) if isinstance(each, Lease)]
            assert won == [epoch]
            run_sql(postgres_url, "UPDATE lease SET expires_at = 1, holder = 'gone'")


def test_the_lease_is_free_once_it_runs_out_or_is_given_up(postgres_url, daemon):
    first, second = daemon(postgres_url, lease_seconds=1), daemon(postgres_url)
    silent = try_acquire(first)
    taken = eventually(lambda: isinstance(outcome := try_acquire(second), Lease) and outcome)
    assert (silent.ended, taken.epoch) == ("the lease could not be renewed in time", 2)
    with taken.renewing():
        assert try_acquire(first) == LeaseHolder(2, second.holder, is_live=True)
    assert try_acquire(first).epoch == 3


def test_a_long_write_does_not_hold_up_the_renewal(postgres_url, daemon):
    def expiry():
        return run_sql(postgres_url, "SELECT expires_at FROM lease")[0][0]

    lease = try_acquire(daemon(postgres_url, lease_seconds=8))
    with lease.renewing(), lease.fenced():
        before = expiry()
        eventually(lambda: expiry() > before, timeout_seconds=7)


def test_a_leader_paused_inside_a_transaction_is_thrown_out(postgres_url, daemon):
    paused, standby = leader(daemon(postgres_url)), daemon(postgres_url)
    paused.add_events([record(1)])
    with pytest.raises(StoreError), paused.writing() as connection:
        connection.execute(delete(schema.events))
        expire(postgres_url)
        leader(standby).add_events([record(2)])
    assert sequences(postgres_url) == [1, 2]


def test_a_leader_paused_half_way_through_a_statement_is_thrown_out(postgres_url, daemon):
    with FaultyProxy(postgres_url) as proxy, ThreadPoolExecutor(1) as pool:
        paused, standby = leader(daemon(proxy.url)), daemon(postgres_url)
        proxy.stall_at(b"the-rest")
        write = pool.submit(paused.add_events, [record(1), record(2, "the-rest")])
        assert proxy.triggered.wait(60)
        expire(postgres_url)
        leader(standby).add_events([record(1, "the standby's")])
        assert isinstance(write.exception(60), StoreError)
    assert run_sql(postgres_url, "SELECT body FROM events") == [("the standby's",)]


def test_a_takeover_waits_for_a_write_that_it_may_not_throw_out(postgres_url, daemon):
    """Else the write could commit after the new leader had read the store."""
    old, standby = leader(daemon(postgres_url)), daemon(postgres_url)
    standby.backend.end_sessions_of = lambda *_: None
    takeover = threading.Thread(target=try_acquire, args=(standby,))
    with old.writing():
        expire(postgres_url)
        takeover.start()
        eventually(lambda: run_sql(postgres_url, "SELECT pid FROM pg_locks WHERE NOT granted"))
        assert run_sql(postgres_url, "SELECT epoch FROM lease") == [(1,)]
    takeover.join()
    assert run_sql(postgres_url, "SELECT epoch FROM lease") == [(2,)]


@pytest.mark.parametrize("delivered", [True, False])
def test_a_commit_without_an_answer_ends_the_lease(postgres_url, daemon, delivered):
    with FaultyProxy(postgres_url) as proxy:
        store = leader(daemon(proxy.url))
        proxy.lose_commit(b"in-doubt", delivered=delivered)
        with pytest.raises(UnsureCommitError, match="may or may not"):
            store.add_events([record(1, "in-doubt")])
        with pytest.raises(NotLeaderError):
            store.add_events([record(2)])
        eventually(lambda: sequences(postgres_url) == [1] * delivered)
        assert try_acquire(store.database).epoch == 2
