"""Each limit refuses with its own name, and never keeps out what would relieve it."""

import socket
from contextlib import ExitStack

import pytest

from daemon.client.connection import connect_http
from daemon.config.sections import LimitSettings
from tests.daemon.base import at, event, lines, order, vessel, window
from tests.daemon.harness import daemon_in
from tests.support.daemon_process import eventually

LINES = {"content-type": "application/x-ndjson"}
SMALL = {"body_mib": 1, "batch_events": 10, "what_if_events": 2, "streams": 2}


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    with daemon_in(tmp_path_factory.mktemp("base"), limits=SMALL) as client:
        yield client


def refusal(answer):
    return answer.status_code, answer.json()["detail"].partition("(")[2].partition(")")[0]


def reasons(receipt):
    return {each["index"]: each["reason"].partition("(")[2].partition(")")[0] for each in receipt["rejected"]}


def test_the_defaults_take_a_burst_on_top_of_ten_times_the_largest_instance():
    limits, burst, orders = LimitSettings(), lines([order("order-000001")] * 100_000), 30_000
    assert min(limits.open_orders, limits.waiting_events, limits.batch_events) > len(burst) + orders
    assert sum(map(len, burst)) * 2 < limits.body_mib << 20


def test_a_declared_size_is_refused_before_the_body_is_sent(small):
    head = "POST /v1/events HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
    with socket.create_connection((small.base_url.host, small.base_url.port), timeout=60) as connection:
        connection.sendall(f"{head}Content-Length: {10**12}\r\n\r\n".encode())
        assert connection.recv(100).startswith(b"HTTP/1.1 413")


def test_a_body_of_no_declared_size_is_refused_once_it_is_too_large(small):
    answer = small.post("/v1/events", content=iter([b" " * 65_536] * 17), headers=LINES)
    assert refusal(answer) == (413, "limits.body_mib")


def test_a_batch_of_one_event_too_many_stores_none(small):
    batch = [order(f"many-{number}") for number in range(11)]
    assert refusal(small.post("/v1/events", json=batch)) == (413, "limits.batch_events")
    assert small.post("/v1/events", content=b"\n".join(lines(batch)), headers=LINES).status_code == 413
    assert small.get("/v1/orders/many-0").status_code == 404
    assert small.post("/v1/events", json=batch[:10]).json()["accepted"] == 10
    assert refusal(small.post("/v1/what-if", json=batch[:3])) == (413, "limits.what_if_events")


def test_the_client_divides_a_batch_until_it_fits(small):
    batch = [order(f"halved-{number}", -1 if number == 31 else 1) for number in range(45)]
    with connect_http(str(small.base_url)) as connection:
        receipt = connection.send(lines(batch))
    assert (receipt.accepted, [each.index for each in receipt.rejected]) == (44, [31])


def test_one_stream_too_many_is_refused_until_another_ends(small):
    def status():
        with small.stream("GET", "/v1/plan/stream") as stream:
            return stream.status_code

    with ExitStack() as streams:
        for _ in range(2):
            streams.enter_context(small.stream("GET", "/v1/plan/stream"))
        answer = small.get("/v1/plan/stream")
        assert (*refusal(answer), answer.headers["retry-after"]) == (429, "limits.streams", "1")
    eventually(lambda: status() == 200)


def test_at_the_limit_of_open_orders_all_but_a_new_order_gets_in(tmp_path):
    full = "limits.open_orders"
    with daemon_in(tmp_path, limits={"open_orders": 3}) as base:
        first = [order(name) for name in "ABCD"]
        assert reasons(base.tell(*first)) == {3: full}
        assert base.tell(first[0])["duplicates"] == 1
        amended, cancelled = order("A", 9, hour=1), event("order.cancelled", 1, order="B")
        assert reasons(base.tell(amended, first[3], cancelled, first[3], order("E"))) == {1: full, 4: full}
        overtaken, reopened = order("B", hour=0.5), order("B", hour=2)
        assert reasons(base.tell(overtaken, reopened)) == {1: full}
    with daemon_in(tmp_path, limits={"open_orders": 1}) as base:
        endings = [event("order.delivered", 3, order=name) for name in "ACD"]
        assert reasons(base.tell(order("A", 1, hour=2), reopened, *endings, reopened)) == {1: full}


def test_at_the_limit_of_waiting_events_what_they_wait_for_gets_in(tmp_path):
    with daemon_in(tmp_path, limits={"waiting_events": 2, "vessels": 1, "trips": 1}) as base:
        early = [event("order.cancelled", 1, order="X"), event("vessel.eta", vessel="V1", eta=at(3))]
        third = event("berth.cancelled", trip="T1")
        assert reasons(base.tell(order("A"), *early, third)) == {3: "limits.waiting_events"}
        assert reasons(base.tell(event("order.cancelled", 1, order="A"), order("X"), vessel("V1"))) == {}
        assert reasons(base.tell(third)) == {}
        more = [vessel("V2"), vessel("V1", deck=50), window("T1", 5), window("T2", 5), window("T1", 6)]
        assert reasons(base.tell(*more)) == {0: "limits.vessels", 3: "limits.trips"}
