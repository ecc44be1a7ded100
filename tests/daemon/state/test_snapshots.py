"""Neither the way in which events arrive, nor a restart at any point, shows in the state."""

import gzip
import json
import random
import time
from functools import cache

import pytest
from sqlalchemy import select, update

from daemon.store import schema
from replanner.events import as_json
from replanner.events.decoding import restore
from replanner.state.fold import State
from tests.daemon.base import event, manifests, opening, order
from tests.daemon.harness import daemon_in
from tests.daemon.state.office import Office, facts
from tests.replanner.rolling.desk import SETTINGS
from tests.replanner.rolling.test_invariants import eventful
from tests.support.daemon_process import eventually


@cache
def anything(seed, replans):
    """Events of every type, many of them at odds with one another."""
    *_, desk = eventful(seed, replans)
    return [as_json(each) for each in desk.log if not each.own]


def in_batches(events, rng):
    while events:
        size = rng.choice([1, 2, 7, 30])
        yield events[:size]
        events = events[size:]


def office_at(url, snapshot_every_events, **sections):
    history = {"snapshot_every_events": snapshot_every_events} | sections.pop("history", {})
    return Office(url, **SETTINGS, history=history, **sections)


@pytest.mark.parametrize("seed", range(6))
def test_any_order_batching_repeats_and_restarts_give_the_same_state(store_url, seed):
    rng, events = random.Random(seed), anything(seed, 25)
    stream = rng.sample(events, len(events))
    for repeat in rng.choices(events, k=50):
        stream.insert(rng.randrange(len(stream)), repeat)
    accepted = {}
    with office_at(store_url, 10) as office:
        for batch in in_batches(stream, rng):
            refused = {refusal.index for refusal in office.tell(*batch).rejected}
            # Only a pin is judged by the state that it meets.
            assert {batch[index]["type"] for index in refused} <= {"plan.pinned"}
            accepted |= {each["id"]: each for index, each in enumerate(batch) if index not in refused}
            rng.choice([office.tidy, office.restart, list])()
        in_order = State(restore(json.dumps(each)) for each in events if each["id"] in accepted)
        assert facts(office.state) == facts(in_order)
        assert office.event_log.snapshot.events_applied == len(accepted)
        assert office.event_log.restored_from > 0


@pytest.mark.parametrize("seed", range(4))
def test_a_restart_brings_back_the_very_state_through_plans_forgetting_and_retention(store_url, seed):
    rng, events = random.Random(seed), anything(seed, 70)
    with office_at(store_url, 15, planning={"history_days": 1}, history={"retention_days": 1}) as office:
        for batch in in_batches(events, rng):
            office.tell(*batch)
            rng.choice([office.end_day, office.end_day, office.plan, office.tidy, list])()
            if rng.random() < 0.5:
                office.history_keeper.save_if_due()
                before = office.memory()
                office.restart()
                assert office.memory() == before
        assert office.row_counts()["events"] < office.event_log.snapshot.sequence


def test_the_clock_survives_though_the_event_that_set_it_no_longer_counts(store_url):
    with Office(store_url, history={"snapshot_every_events": 1}) as office:
        office.tell(order("A"), event("order.cancelled", 7, order="A"))
        own = restore(json.dumps(event("order.cancelled", 9, order="A") | {"source": "psvplan"}))
        office.event_log.add_own(lambda _state: [own])
        office.tidy()
        office.restart()
        assert office.state.latest_time.hour == 7


def test_an_event_that_waited_before_a_restart_has_waited_as_long_after(store_url):
    with Office(store_url) as office:
        office.tell(order("A"))
        an_hour_ago = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(time.time() - 3600))
        with office.store.writing() as connection:
            connection.execute(update(schema.events).values(received_at=an_hour_ago))
        office.restart()
        assert office.event_log.snapshot.waited_seconds == pytest.approx(3600, abs=300)


def test_a_snapshot_is_the_json_of_the_events_that_count(store_url):
    superseded, amended = order("Açu\u2028"), order("Açu\u2028", 5, hour=1)
    between = order("Açu\u2028", 9, hour=0.5)
    with Office(store_url, history={"snapshot_every_events": 3}) as office:
        office.tell(superseded, between, amended)
        office.tidy()
        with office.store.reading() as connection:
            packed = connection.scalar(select(schema.snapshots.c.events))
        office.restart()
        assert office.state.placed["Açu\u2028"].data.quantity == 5
    envelope = {"specversion": "1.0", "source": "unknown"}
    saved = [json.loads(line) for line in gzip.decompress(packed).splitlines()]
    assert saved == [envelope | superseded, envelope | between, envelope | amended]


def test_the_daemon_saves_snapshots_by_itself_and_starts_from_the_latest(tmp_path, store_url):
    sections = {"store": {"url": store_url}, "history": {"snapshot_every_events": 2}}
    with daemon_in(tmp_path, **sections) as base:
        base.plan_after(*opening())

        def saved_through():
            with base.services.store.reading() as connection:
                return connection.scalars(select(schema.snapshots.c.sequence)).all()

        # Two more are the configuration's.
        eventually(lambda: 6 in saved_through())
    with daemon_in(tmp_path, **sections) as base:
        assert base.services.leadership.leading.event_log.restored_from == 6
        plan = base.plan_after(order("C"))
        assert (plan["events_applied"], manifests(plan)) == (5, {"T1": ("V1", {"A", "B", "C"})})
