"""What the HTTP routes tell: the plan and its stream, one order, and what-ifs."""

import json
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

import pytest

from daemon.state import queries
from tests.daemon.base import at, event, manifests, opening, order, vessel, window
from tests.daemon.harness import daemon_in, frozen
from tests.support.daemon_process import eventually


def messages(response):
    fields = {}
    for line in response.iter_lines():
        if line:
            fields.update([line.split(": ", 1)])
        elif "data" in fields:
            yield fields["event"], fields.get("id"), json.loads(fields["data"])
            fields = {}


def test_the_stream_has_the_current_plan_then_each_new_one_and_heartbeats(base):
    first = base.plan_after(*opening())
    assert (first["version"], first["as_of"], first["risk"]["on_time_chance"]) == (1, at(0), {"A": 1, "B": 1})
    assert base.get("/v1/plan", headers={"if-none-match": '"1"'}).status_code == 304
    with base.stream("GET", "/v1/plan/stream") as response:
        stream = messages(response)
        kind, _, status = next(stream)
        assert (kind, status["version"], status["now"]) == ("heartbeat", 1, at(0))
        assert next(stream) == ("plan", "1", first)
        assert next(stream)[0] == "heartbeat"
        base.tell(placed := order("C"))
        _, version, plan = next(message for message in stream if message[0] == "plan")
    assert version == "2"
    assert [(change["order"], change["to"], change["events"]) for change in plan["changes"]] == [
        ("C", "T1", [placed["id"]])
    ]


def test_an_order_has_its_status_and_history(base):
    name = "Açu/7 #1"
    base.plan_after(*opening(), order(name))
    planned = base.get("/v1/orders/A%C3%A7u%2F7%20%231").json()
    assert (planned["status"], planned["trip"], planned["on_time_chance"]) == ("planned", "T1", 1)
    assert planned["expected_arrival"] == at(10 + 12 * 0.2 + 7.5)
    base.plan_after(event("berth.loading", 10, trip="T1", vessel="V1", orders=[name]))
    base.plan_after(event("order.delivered", 20, order=name))
    delivered = base.get("/v1/orders/A%C3%A7u%2F7%20%231").json()
    assert delivered["status"] == "delivered"
    steps = [entry["type"] for entry in delivered["history"]]
    assert steps == ["order.placed", "plan.order_added", "berth.loading", "order.delivered"]
    assert base.get("/v1/orders/nobody").status_code == 404


def test_an_order_that_has_left_memory_is_still_found(base):
    base.plan_after(*opening(), event("order.cancelled", 1, order="B"), window("T2", 60))
    base.plan_after(event("berth.loading", 10, trip="T1", vessel="V1", orders=["A"]))
    base.plan_after(event("berth.loading", 60, trip="T2", vessel="V1", orders=[]))
    base.plan_after(order("C", hour=24 * 60))
    eventually(lambda: set(base.services.intake.event_log.snapshot.state.placed) == {"C"})
    found = [base.get(f"/v1/orders/{name}").json() for name in "AB"]
    assert [(each["status"], each["trip"]) for each in found] == [("delivered", "T1"), ("cancelled", None)]


class TestWhatIf:
    @pytest.fixture(scope="class")
    @classmethod
    def base(cls, tmp_path_factory):
        with daemon_in(tmp_path_factory.mktemp("base")) as client:
            client.plan_after(*opening())
            yield client

    def test_it_gives_the_difference_and_changes_nothing(self, base):
        before = base.get("/v1/plan").json()
        breakdown = {"type": "vessel.unavailable", "data": {"vessel": "V1"}}
        answer = base.post("/v1/what-if", json={"events": [breakdown]}).json()
        assert (answer["after"]["planned"], answer["difference"]["service_level"]) == (0, -1)
        assert base.get("/v1/plan").json() == before
        assert base.status()["events_stored"] == before["events_applied"]

    def test_each_bad_event_is_named(self, base):
        answer = base.post("/v1/what-if", json=[vessel("V2"), order("X", -1), 7])
        assert answer.status_code == 422
        assert [refusal["index"] for refusal in answer.json()["rejected"]] == [1, 2]
        assert "data.quantity" in answer.json()["detail"]

    def test_an_impossible_pin_is_refused(self, base):
        answer = base.post(
            "/v1/what-if", json=[order("huge", 500), event("plan.pinned", trip="T1", order="huge")]
        )
        assert answer.status_code == 422
        assert "cannot be pinned" in answer.json()["detail"]

    def test_stuck_questions_hold_up_no_plan_and_one_too_many_is_refused(self, base):
        assert base.post("/v1/what-if", json=[]).is_success
        most = base.services.settings.limits.what_ifs
        with ThreadPoolExecutor(most + 1) as pool:
            with frozen(base.services.leadership.current().what_ifs.background.worker):
                asked = [pool.submit(base.post, "/v1/what-if", json=[]) for _ in range(most + 1)]
                eventually(lambda: any(question.done() for question in asked))
                assert "C" in manifests(base.plan_after(order("C")))["T1"][1]
            codes = sorted(question.result().status_code for question in asked)
        assert codes == [200] * most + [429]


def test_asking_after_many_orders_works_out_the_state_once_for_each_change(base, monkeypatch):
    base.plan_after(*opening())
    monkeypatch.setattr(queries, "Situation", worked_out := Mock(wraps=queries.Situation))
    assert [base.get(f"/v1/orders/{name}").json()["status"] for name in "ABA"] == ["planned"] * 3
    base.plan_after(event("order.cancelled", 1, order="A"))
    assert base.get("/v1/orders/A").json()["status"] == "cancelled"
    assert worked_out.call_count == 2
