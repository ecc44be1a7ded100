"""The store stays flat, and what it lets go of cannot come back."""

from types import SimpleNamespace

import pytest
from sqlalchemy import update

from daemon.state.retention import Retention
from daemon.store import retention as queries
from daemon.store import schema
from tests.daemon.base import at, event, opening, order, reasons, window
from tests.daemon.state.office import BRIEF_MEMORY, Office, day_of_work, fleet

NEVER_FITS = order("never fits", 500)


@pytest.fixture
def office(store_url):
    with Office(store_url, **BRIEF_MEMORY) as office:
        yield office


def strays(day):
    """Each waits for a name that never comes."""
    hour, name = 24 * day, f"stray{day}"
    return [
        event("order.delivered", hour, order=name),
        event("vessel.eta", hour, vessel=name, eta=at(hour)),
        event("berth.cancelled", hour, trip=name),
        event("berth.loading", hour, trip=name, vessel="V1", orders=[name]),
        event("plan.pinned", hour, trip=name, order=name),
        event("plan.unpinned", hour, trip=name, vessel=name),
    ]


def test_every_table_and_the_state_stay_flat_while_kafka_is_away(store_url):
    limits = {"retention_days": 4, "max_rejections": 5, "max_unsent_plans": 3}
    with Office(store_url, **BRIEF_MEMORY | {"history": limits}) as office:
        office.tell(*fleet(), NEVER_FITS)
        sizes = []
        for day in range(32):
            office.tell(*strays(day), b"no event", NEVER_FITS | {"id": f"amended{day}", "time": at(24 * day)})
            office.work([day])
            tombstones = sum(message.value is None for message in office.store.unsent(1000).values())
            rows = office.row_counts()
            sizes.append(rows | {"outbox": rows["outbox"] - tombstones, "state": len(office.state.events())})
    for table in sizes[0]:
        assert max(size[table] for size in sizes[24:]) <= max(size[table] for size in sizes[:16]), table


def test_facts_that_still_count_stay_for_ever_and_their_repeats_are_known(office):
    old = [*fleet(), NEVER_FITS]
    office.tell(*old)
    office.work(range(14))
    office.restart()
    assert office.tell(*old).duplicates == 3
    plan = office.plan()
    assert ({each["vessel"] for each in plan["vessels"]}, reasons(plan)) == (
        {"V1", "V2"},
        {"never fits": "too_large"},
    )
    assert [entry["id"] for entry in office.queries.order("never fits")["history"]] == [NEVER_FITS["id"]]


def test_an_order_is_found_whole_until_it_is_gone(office):
    office.tell(*fleet())
    statuses = []
    for day in range(14):
        office.work([day])
        found = [office.queries.order(name) for name in ("reported0", "silent0")]
        statuses.append(tuple(answer and answer["status"] for answer in found))
    assert list(dict.fromkeys(statuses[2:])) == [("delivered", "delivered"), (None, None)]


@pytest.mark.parametrize("restarts", [False, True])
def test_a_topic_read_again_from_its_start_changes_nothing(office, restarts):
    office.tell(*fleet())
    sent = office.work(range(14))
    if restarts:
        office.restart()
    before = office.memory()
    receipt = office.tell(*sent)
    assert office.memory() == before
    assert (receipt.accepted, receipt.duplicates + len(receipt.rejected)) == (0, len(sent))
    assert "history.retention_days" in receipt.rejected[0].reason


@pytest.mark.parametrize(
    ("name", "fate"), [("reported0", "delivered"), ("silent0", "shipped"), ("unseen", "cancelled")]
)
def test_a_late_event_does_not_open_an_order_that_memory_has_let_go(office, name, fate):
    office.tell(*fleet(), event("order.cancelled", 1, order="unseen"))
    office.work(range(6))
    office.restart()
    (refusal,) = office.tell(order(name, hour=0.5)).rejected
    assert f"has since been {fate}" in refusal.reason
    assert office.tell(order(name, hour=24 * 5)).accepted == 1
    assert name in office.plan()["orders"]


def test_a_late_order_that_nothing_ended_is_accepted(office):
    office.tell(*fleet(), event("order.cancelled", 1, order="placed again"))
    office.work(range(6))
    assert office.tell(order("never seen", hour=1), order("placed again", hour=6)).accepted == 2
    assert {"never seen", "placed again"} <= office.plan()["orders"].keys()


def test_one_event_as_far_ahead_as_is_allowed_shuts_out_no_timely_one(office):
    office.tell(*fleet())
    office.work(range(3))
    assert office.tell(order("ahead", hour=24 * 80)).accepted == 1
    office.end_day()
    assert office.tell(*day_of_work(3)).rejected == []


def test_retention_that_is_cut_short_is_finished_after_a_restart(store_url, monkeypatch):
    monkeypatch.setattr(queries, "ROWS_PER_STEP", 4)
    lagging = SimpleNamespace(behind=True)
    with Office(store_url, lagging, **BRIEF_MEMORY) as office:
        office.tell(*fleet())
        sent, whole = office.work(range(12)), office.event_log.snapshot.sequence
        assert office.row_counts()["events"] == whole
        next(Retention(office.settings.history, office.store, office.event_log).cut_history())
        assert whole - 4 <= office.row_counts()["events"] < whole
        lagging.behind, before = False, office.memory()
        office.restart()
        assert (office.tell(*sent).accepted, office.memory()) == (0, before)
        office.tidy()
        assert office.row_counts()["events"] < whole - 4


def test_with_retention_off_nothing_is_removed(store_url):
    history = {"retention": False, "retention_days": 1, "max_rejections": 1, "max_unsent_plans": 1}
    with Office(store_url, **BRIEF_MEMORY | {"history": history}) as office:
        office.tell(*fleet(), b"one", b"two")
        sent = office.work(range(8))
        assert office.tell(*sent).duplicates == len(sent)
        assert len(office.store.rejections(10)) == 2
        assert sum(message.topic == "plans" for message in office.store.unsent(1000).values()) == 8


def test_rejections_go_by_their_age_on_the_wall_clock(office):
    office.tell(b"old")
    with office.store.writing() as connection:
        connection.execute(update(schema.rejections).values(received_at="2020-01-01T00:00:00Z"))
    office.tell(b"new")
    office.tidy()
    assert [each.payload for each in office.store.rejections(10).values()] == [b"new"]


def test_a_thinned_outbox_gives_each_plan_left_in_it_the_same_assignments(store_url):
    def assignments_by_version(messages):
        held, by_version = {}, {}
        for message in messages.values():
            if message.topic == "plans":
                by_version[message.version] = dict(held)
            else:
                held[message.key] = message.value
        return by_version

    with Office(store_url, history={"max_unsent_plans": 2}) as office:
        office.tell(*opening(), window("T2", 60))
        for news in (order("C"), event("berth.cancelled", 1, trip="T1"), *map(order, "DEF")):
            office.tell(news)
            office.plan()
        whole = office.store.unsent(100)
        office.tidy()
        thinned = office.store.unsent(100)
    assert assignments_by_version(thinned) == {each: assignments_by_version(whole)[each] for each in (4, 5)}
    assert [(each.key, each.version) for each in thinned.values() if each.topic == "assignments"] == [
        ("T1", 2),
        ("T2", 4),
        ("T2", 5),
    ]
