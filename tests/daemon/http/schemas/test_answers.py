"""What a real daemon and `solve` say is what the documents describe."""

import json

import pytest
from jsonschema import ValidationError

from daemon.http.documents import DOCUMENTS
from replanner import solve
from replanner.reports.document import plan_document
from replanner.tables.facts.message import SentRow, SentTable, encode_table
from replanner.tables.svpp.generator import generate
from tests.daemon.base import START, at, event, opening, order, vessel, window
from tests.daemon.harness import daemon_in
from tests.daemon.http.schemas.checking import check, check_within
from tests.daemon.tokens import READ, TOKENS, WRITE, bearer

OPENAPI = DOCUMENTS["openapi"]()


class Caller:
    """Checks each request's body and each answer, and notes which answers it has seen."""

    def __init__(self, client):
        self.client, self.seen = client, set()

    def __call__(self, method, path, *, order="", valid=True, **options):
        operation = OPENAPI["paths"][path][method]
        if valid and "json" in options:
            check_within(
                OPENAPI, operation["requestBody"]["content"]["application/json"]["schema"], options["json"]
            )
        answer = self.client.request(method, path.format(order=order), **options)
        self.seen.add((path, answer.status_code))
        described = operation["responses"][str(answer.status_code)]
        if not answer.content:
            return None
        media_type = answer.headers["content-type"].partition(";")[0]
        body = answer.json() if media_type == "application/json" else answer.text
        check_within(OPENAPI, described["content"][media_type]["schema"], body)
        return body


@pytest.fixture(scope="module")
def call(tmp_path_factory):
    """A base with something of everything that a plan can show."""
    with daemon_in(tmp_path_factory.mktemp("base"), http=TOKENS) as client:
        client.headers.update(bearer(WRITE))
        call = Caller(client)
        call("get", "/v1/plan")
        call("get", "/v1/status")
        client.plan_after(*opening(), vessel("V2"), window("T2", 40), window("T3", 41), order("C"))
        client.plan_after(
            event("berth.departed", 11, trip="T1", vessel="V1", orders=["A", "B", "C", "overdue"]),
            order("overdue", due=at(1)),
            event("order.delivered", 12, order="A"),
            event("order.cancelled", 12, order="B"),
            order("huge", 500),
            order("back", hour=12, backload=True, priority=2, ready=at(20), delay_cost=3, refuse_cost=9),
            event("plan.pinned", 12, trip="T2", order="back"),
            event("order.cancelled", order="bakc"),
        )
        yield call


def test_the_plan(call):
    plan = call("get", "/v1/plan")
    check(plan, "plan")
    assert all(plan[key] for key in ("unplanned", "late", "pins", "changes", "prompted_by", "risk"))
    assert {"sailing", "planned"} <= {trip["status"] for trip in plan["trips"]}
    with pytest.raises(ValidationError):
        check(plan | {"undescribed": 1}, "plan")


def test_an_order_in_each_status(call):
    names = ("A", "B", "C", "huge", "back", "bakc")
    statuses = [call("get", "/v1/orders/{order}", order=name)["status"] for name in names]
    assert statuses == ["delivered", "cancelled", "aboard", "unplanned", "planned", "waiting"]


def test_the_stream(call):
    shapes = {"plan": "PublishedPlan", "heartbeat": "Status"}
    with call.client.stream("get", "/v1/plan/stream") as stream:
        lines = stream.iter_lines()
        while shapes:
            kind = next(line for line in lines if line.startswith("event: ")).removeprefix("event: ")
            data = next(line for line in lines if line.startswith("data: ")).removeprefix("data: ")
            if name := shapes.pop(kind, None):
                check_within(OPENAPI, {"$ref": f"#/components/schemas/{name}"}, json.loads(data))


def test_every_other_route_and_its_errors(call):
    assert call("post", "/v1/events", json={"events": [order("D", product="gravel")]})["rejected"]
    call("post", "/v1/events", content="text")
    call("post", "/v1/events", json=[], headers=bearer(READ))
    assert call("post", "/v1/what-if", json=[{"type": "vessel.unavailable", "data": {"vessel": "V2"}}])[
        "plan"
    ]
    assert call("post", "/v1/what-if", json={"type": "order.lost"}, valid=False)["rejected"]
    assert call("get", "/v1/rejected")
    assert call("get", "/v1/waiting")["events"]
    assert call("get", "/openapi.json") == OPENAPI
    call("get", "/v1/rejected", params={"limit": 0})
    call("get", "/v1/orders/{order}", order="unheard of")
    call("get", "/v1/status", headers={"authorization": "Bearer wrong"})
    for path in ("/v1/base", "/v1/status", "/v1/plan", "/metrics", "/healthz", "/readyz"):
        call("get", path)
    assert {status for _, status in call.seen} >= {200, 401, 403, 404, 415, 422}


def test_a_table(call):
    row = SentRow(where="orders.csv, row 2", type="order.placed", data=order("E")["data"])
    message = json.loads(encode_table(SentTable(holds=("orders",), rows=(row,)), START))
    assert "detail" not in call("post", "/v1/tables", json=message, params={"dry_run": True})
    assert "detail" in call("post", "/v1/tables", json={}, valid=False)


def test_the_plan_of_solve():
    problem = generate(installations=10, vessels=3, products=2)
    document = json.loads(json.dumps(plan_document(problem, solve(problem, "fifo"))))
    check(document, "solved-plan")
    assert document["unplanned"]
