"""Each step commits whole or not at all, and both databases keep the same things."""

import threading

import pytest
from sqlalchemy import func, select

from daemon.config.store import StoreSettings
from daemon.store import schema
from daemon.store.errors import NotLeaderError, StoreError
from daemon.store.opening import open_for_reading
from daemon.store.records import EventRecord, Message, PlanRecord, Position, Rejection
from tests.daemon.store.tools import locked, opened, record, sequences
from tests.support.daemon_process import eventually

UNSTORABLE = Message(None, None, None, 1)


@pytest.fixture
def store(store_url):
    with opened(store_url, lease_seconds=600) as store:
        yield store


def test_events_and_their_offsets_commit_together(store, store_url):
    store.add_events([record(1)], positions=[Position("orders", 0, "id", 1)])
    with pytest.raises(StoreError, match="nothing was changed"):
        store.add_events([record(2)], messages=[UNSTORABLE], positions=[Position("orders", 0, "id", 2)])
    assert (sequences(store_url), store.positions()) == ([1], [Position("orders", 0, "id", 1)])


def test_a_plan_and_its_messages_commit_together(store):
    message = Message("plans", None, "one", 1)
    store.add_plan(PlanRecord(1, 0, "one"), [], {"T1": "one"}, [message])
    with pytest.raises(StoreError):
        store.add_plan(PlanRecord(2, 0, "two"), [("A", "moved")], {}, [message, UNSTORABLE])
    assert (store.plan().version, store.assignments(), store.changes_to("A")) == (1, {"T1": "one"}, [])
    assert (list(store.unsent(10).values()), store.outbox_depth) == ([message], 1)


def test_repeats_are_found_among_many_ids(store):
    store.add_events([record(number) for number in range(1, 5000, 2)])
    asked = [(source, f"e-{number}") for number in range(5000) for source in ("erp", "other")]
    assert store.stored_keys(asked) == {("erp", f"e-{number}") for number in range(1, 5000, 2)}


def test_the_longest_names_fit_an_index_and_any_text_is_kept(store):
    # 256 characters of four bytes each, too varied to compress.
    source, name, order = (
        "".join(chr(0x20000 + n**power % 40_009) for n in range(256)) for power in (3, 5, 7)
    )
    body = '{"note": "100% \'São Tomé\' ? %s \\u0000"}'
    store.add_events([EventRecord(1, source, name, "", body, (order,))])
    store.add_plan(PlanRecord(2**40, 1, body), [(order, body)], {name: body}, [])
    assert store.stored_keys([(source, name)]) == {(source, name)}
    assert store.events_about(order) == store.changes_to(order) == [body]
    assert (store.assignments(), store.plan().version) == ({name: body}, 2**40)


def test_a_nul_in_a_bad_message_or_a_question_stops_nothing(store):
    store.add_events([], [Rejection("", "http", "no type \0\ud800", b"\0\xff", 2)])
    assert list(store.rejections(9).values()) == [Rejection("", "http", r"no type \x00\ud800", b"\0\xff", 2)]
    assert store.events_about("A\0") == store.changes_to("A\0") == []


def test_a_relay_misses_no_message_of_writers_that_overlap(store):
    """Were a lower number to commit after a higher, marking the higher sent would drop it unsent."""

    def write(writer):
        for version in range(25):
            store.add_events([], messages=[Message("rejected", writer, None, version)])

    writers, sent = [threading.Thread(target=write, args=(name,)) for name in "abcd"], []
    for writer in writers:
        writer.start()
    while any(writer.is_alive() for writer in writers) or store.unsent(1):
        if unsent := store.unsent(200):
            sent += unsent.values()
            store.mark_sent(max(unsent))
    assert [[each.version for each in sent if each.key == name] for name in "abcd"] == [list(range(25))] * 4
    assert (store.outbox_depth, store.outbox_stalled_seconds) == (0, 0)


def test_a_reader_beside_the_daemon_sees_one_moment_and_cannot_write(store, store_url):
    count = select(func.count()).select_from(schema.events)
    with open_for_reading(StoreSettings(url=store_url)) as reader:
        with reader.reading() as connection:
            assert connection.scalar(count) == 0
            store.add_events([record(1)])
            assert connection.scalar(count) == 0
        assert reader.stored_keys([("erp", "e-1")])
        with pytest.raises(NotLeaderError):
            reader.mark_sent(1)


def test_a_locked_database_fails_a_write_and_recovers(store_url):
    with opened(store_url, timeout_seconds=0.5, lease_seconds=600) as store:
        with locked(store_url), pytest.raises(StoreError, match="lock"):
            store.add_events([record(1)])
        assert "lock" in store.database.failure
        assert (store.add_events([record(2)]), store.database.failure) == (None, None)
    assert sequences(store_url) == [2]


def test_a_locked_file_is_noticed_with_no_traffic(tmp_path):
    url = f"sqlite:///{tmp_path}/psvplan.db"
    with opened(url, timeout_seconds=0.2, lease_seconds=1) as store:
        with locked(url):
            eventually(lambda: "locked" in (store.database.failure or ""))
        eventually(lambda: store.database.failure is None)


def test_nothing_is_acknowledged_into_a_file_that_was_removed(tmp_path):
    with opened(f"sqlite:///{tmp_path}/psvplan.db") as store:
        (tmp_path / "psvplan.db").unlink()
        with pytest.raises(StoreError, match="moved or removed"):
            store.add_events([record(1)])
