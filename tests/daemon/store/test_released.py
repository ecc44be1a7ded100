"""A store that a release has written opens whole in every later one."""

import json
from hashlib import sha256
from pathlib import Path

import pytest

from daemon.config import Settings
from daemon.replay.recording import read_recording
from daemon.store.records import Position
from daemon.store.snapshots import headers
from replanner.state import settings_in_force
from tests.daemon.base import manifests, order, tables
from tests.daemon.harness import daemon_in
from tests.daemon.store.tools import differences_from_the_schema, opened, outsider

_RELEASED = Path(__file__).with_name("released")
_MIGRATIONS = Path(__file__).parents[3] / "daemon" / "store" / "migrations" / "versions"


@pytest.mark.parametrize(
    ("file", "digest"),
    [
        (_MIGRATIONS / "0001_first.py", "1d5c3545c7ba1a5e"),
        (_RELEASED / "0001.postgresql.sql", "eca1c831208661bb"),
        (_RELEASED / "0001.sqlite.sql", "9f672e9607450a4b"),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_a_released_migration_and_its_stores_are_never_edited(file, digest):
    assert sha256(file.read_text("utf-8").encode()).hexdigest().startswith(digest)


@pytest.fixture
def first_format(store_url):
    """Eleven events in a snapshot and a plan, one event after both, and a Kafka that was away."""
    database = store_url.partition(":")[0]
    script = (_RELEASED / f"0001.{database}.sql").read_text(encoding="utf-8")
    with outsider(store_url) as connection:
        (connection.executescript if database == "sqlite" else connection.execute)(script)
    return store_url


def test_it_is_brought_up_to_date_with_its_offsets_outbox_and_assignments(first_format):
    with opened(first_format) as store, store.reading() as connection:
        assert differences_from_the_schema(connection) == []
        assert [header.sequence for header in headers(connection)] == [11]
        assert store.positions() == [Position("psv.orders", 0, "Zk3q0Jd1T0mWc5Xh2yLr9A", 12)]
        unsent = list(store.unsent(9).values())
        assert [message.topic for message in unsent] == ["rejected", "assignments", "assignments", "plans"]
        assert json.loads(unsent[-1].value)["data"] == json.loads(store.plan().document)
        assert json.loads(store.assignments()["T2"])["orders"] == ["007"]


def test_its_recorded_history_has_the_configuration_of_its_first_start_from_the_beginning(
    first_format, tmp_path
):
    with daemon_in(tmp_path, store={"url": first_format}) as base:
        base.plan_for(12)
    edited = Settings(
        **tables(store={"url": first_format}, routes={"north": {"stops": ["X"], "sail_hours": [1, 1]}})
    )
    recording = read_recording(edited, None, None)
    assert settings_in_force(recording.state, edited, recording.start).routes["north"].stops == (
        "P-51",
        "P-53",
    )


def test_a_daemon_carries_on_from_it(first_format, tmp_path):
    with daemon_in(tmp_path, store={"url": first_format}) as base:
        plan = base.plan_for(12)
        assert (plan["version"], [pin["holds"] for pin in plan["pins"]]) == (2, [True])
        assert manifests(plan) == {"T1": ("V1", {"A"}), "T2": ("Maré", {"007", "late"})}
        assert base.get("/v1/orders/gone").json()["status"] == "cancelled"
        history = [entry["type"] for entry in base.get("/v1/orders/007").json()["history"]]
        assert history[:2] == ["order.placed", "plan.pinned"]
        events = base.services.intake.event_log.snapshot.state.events()
        assert {event.type for event in events[:2]} == {"rates.configured", "route.defined"}
        assert len(events) == 2 + 12

        receipt = base.tell(order("A") | {"id": "e-000005"}, b"also bad")
        assert (receipt["duplicates"], len(receipt["rejected"])) == (1, 1)
        rejected = [(each["sequence"], each["payload_base64"]) for each in base.get("/v1/rejected").json()]
        assert rejected == [(2, "YWxzbyBiYWQ="), (1, "/wBiYWQ=")]
