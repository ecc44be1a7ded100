"""Events by HTTP: stored before they are acknowledged, never twice, and a bad one stops nothing."""

import base64
import json
import sqlite3
from contextlib import closing

import pytest

from tests.daemon.base import at, event, manifests, opening, order, reasons, vessel, window
from tests.daemon.harness import daemon_in

JSON = {"content-type": "application/json"}

BAD = {
    "broken JSON": (b'{"id": "x", "type', "JSON"),
    "not UTF-8": (b'{"id": "\xff\xfe"}', "UTF-8"),
    "an extension not in UTF-8": (json.dumps(order("X")).encode()[:-1] + b', "note": "\xff"}', "UTF-8"),
    "not an object": (b"17", "object"),
    "unknown type": (event("order.plaiced"), "type"),
    "unknown product": (order("X", product="cement"), "data.product"),
    "unknown installation": (order("X", installation="P-99"), "data.installation"),
    "unknown route": (event("berth.scheduled", trip="T", route="west", opens=at(1), hours=1), "data.route"),
    "negative quantity": (order("X", -1), "data.quantity"),
    "infinite quantity": (order("X", float("inf")), "data.quantity"),
    "quantity not a number": (order("X", float("nan")), "data.quantity"),
    "time with no zone": (order("X", due="2027-01-08T12:00:00"), "data.due"),
    "half a surrogate pair": (order("\ud800"), "data.order"),
    "years ahead": (order("X", hour=40_000), "time"),
    "oversized": (order("X" * 2_000_000), "too large"),
    "posing as the daemon": (order("X") | {"source": "psvplan"}, "source"),
}


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    with daemon_in(tmp_path_factory.mktemp("base")) as client:
        client.plan_after(*opening())
        yield client


@pytest.mark.parametrize("fault", BAD)
def test_a_bad_event_is_rejected_by_field_and_its_neighbours_are_accepted(shared, fault):
    bad, named = BAD[fault]
    receipt = shared.tell(order(f"before {fault}", 0.1), bad, order(f"after {fault}", 0.1))
    assert receipt["accepted"] == 2
    (refusal,) = receipt["rejected"]
    assert refusal["index"] == 1
    assert named in refusal["reason"]
    assert shared.get("/v1/rejected").json()[0]["reason"] == refusal["reason"]


def test_a_rejection_keeps_the_very_bytes(shared):
    shared.tell(b'{"id": "\xff\x00\xe9"}')
    assert (
        base64.b64decode(shared.get("/v1/rejected").json()[0]["payload_base64"]) == b'{"id": "\xff\x00\xe9"}'
    )


def test_rejections_come_in_pages_newest_first(shared):
    shared.tell(b"one", b"two", b"three")
    first = shared.get("/v1/rejected", params={"limit": 2}).json()
    second = shared.get("/v1/rejected", params={"limit": 1, "before": first[-1]["sequence"]}).json()
    assert [entry["payload"] for entry in first + second] == ["three", "two", "one"]
    assert "limit" in shared.get("/v1/rejected?limit=none").json()["detail"]


def test_a_rejected_event_is_accepted_once_corrected(shared):
    wrong = order("corrected", -1)
    assert shared.tell(wrong)["rejected"][0]["id"] == wrong["id"]
    assert "corrected" in shared.plan_after(wrong | {"data": order("corrected", 1)["data"]})["orders"]


def test_a_repeat_changes_nothing_even_with_other_content(shared):
    first = order("repeated", 1)
    altered = first | {"data": order("repeated", 2)["data"]}
    assert shared.tell(first, altered) == {"accepted": 1, "duplicates": 1, "rejected": []}
    assert shared.tell(altered) == {"accepted": 0, "duplicates": 1, "rejected": []}
    assert shared.get("/v1/orders/repeated").json()["quantity"] == 1
    assert shared.tell(first | {"source": "another"})["accepted"] == 1


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_json_may_be_one_object_or_an_array(shared, encoding):
    for body, count in ((order("Açu", 0.1), 1), ([order("Açu", 0.1), order("Açu", 0.2)], 2), ([], 0)):
        content = json.dumps(body, indent=2, ensure_ascii=False).encode(encoding)
        receipt = shared.post("/v1/events", content=content, headers=JSON).json()
        assert receipt == {"accepted": count, "duplicates": 0, "rejected": []}


def test_an_event_stored_as_it_was_written_reads_the_same_after_a_restart(tmp_path, store_url):
    written = order("Açu", 2.5, due="2027-01-08t09:00:00-03:00") | {"note": "\0", "datacontenttype": None}
    body = json.dumps(written, indent=2, ensure_ascii=False).encode("utf-8-sig")
    with daemon_in(tmp_path, store={"url": store_url}) as base:
        base.tell(*opening())
        assert base.post("/v1/events", content=body, headers=JSON).json()["accepted"] == 1
    with daemon_in(tmp_path, store={"url": store_url}) as base:
        base.plan_after(order("later"))
        found = base.get("/v1/orders/Açu").json()
    assert (found["quantity"], found["due"]) == (2.5, "2027-01-08T12:00:00Z")


def test_a_repeated_key_costs_an_array_only_that_event(shared):
    twice = json.dumps(order("X")).replace('"quantity": 4', '"quantity": 4, "quantity": 40')
    receipt = shared.post(
        "/v1/events", content=f"[{twice}, {json.dumps(order('Y', 0.1))}]", headers=JSON
    ).json()
    assert receipt["accepted"] == 1
    assert "quantity" in receipt["rejected"][0]["reason"]


def test_an_order_larger_than_every_vessel_is_accepted_and_unplanned(shared):
    assert reasons(shared.plan_after(order("huge", 500)))["huge"] == "too_large"


def test_an_impossible_pin_is_refused_and_a_possible_one_holds(base):
    pins = [event("plan.pinned", trip="T2", order=name) for name in ("huge", "A")]
    receipt = base.tell(*opening(), window("T2", 60), order("huge", 500), *pins)
    (refusal,) = receipt["rejected"]
    assert refusal["id"] == pins[0]["id"]
    assert "cannot be pinned" in refusal["reason"]
    assert manifests(base.plan_for(receipt["accepted"])) == {"T1": ("V1", {"B"}), "T2": ("V1", {"A"})}


@pytest.mark.parametrize(
    "only", [[vessel("V1"), window("T1", 10)], [vessel("V1"), order("A")], [window("T1", 10), order("A")]]
)
def test_without_orders_trips_or_vessels_the_plan_is_empty(base, only):
    plan = base.plan_after(*only)
    assert manifests(plan) == {}
    assert set(reasons(plan)) == {each["data"]["order"] for each in only if "order" in each["data"]}


def test_what_the_store_cannot_take_is_not_acknowledged_or_applied(base, tmp_path):
    base.plan_after(*opening())
    late = order("C")
    with closing(sqlite3.connect(tmp_path / "psvplan.db", isolation_level=None)) as database:
        database.execute(
            "CREATE TRIGGER no BEFORE INSERT ON events BEGIN SELECT RAISE(ABORT, 'disk full'); END"
        )
        answer = base.post("/v1/events", json=late)
        assert (answer.status_code, base.get("/v1/orders/C").status_code) == (503, 404)
        database.execute("DROP TRIGGER no")
    assert manifests(base.plan_after(late)) == {"T1": ("V1", {"A", "B", "C"})}


def test_a_fault_in_checking_one_event_rejects_only_that_one(shared, monkeypatch):
    def faulty(event, *_):
        return 1 / 0 if event.order == "cursed" else None

    monkeypatch.setattr("daemon.ingest.admission.pin_refusal", faulty)
    receipt = shared.tell(order("cursed"), order("sound", 0.1))
    assert (receipt["accepted"], [refusal["index"] for refusal in receipt["rejected"]]) == (1, [0])
