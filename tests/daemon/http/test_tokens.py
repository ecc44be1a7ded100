"""With tokens, only the probes and the board's own files are open, and only one token writes."""

import socket

import pytest

from daemon.config import HttpSettings
from daemon.http.openapi import API_ROUTERS
from daemon.http.routes import board
from daemon.http.server import listen
from replanner.errors import InputError
from tests.daemon.base import opening, order
from tests.daemon.harness import daemon_in
from tests.daemon.tokens import READ, TOKENS, WRITE, bearer

OPEN = {"/", "/healthz", "/readyz", "/board/static/{name}"}
ROUTERS = (*API_ROUTERS, board.router)
ROUTES = sorted((min(route.methods), route.path) for router in ROUTERS for route in router.routes)


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    with daemon_in(tmp_path_factory.mktemp("base"), http=TOKENS) as client:
        client.headers.update(bearer(WRITE))
        client.plan_after(*opening())
        del client.headers["authorization"]
        yield client


@pytest.mark.parametrize(("method", "path"), ROUTES)
def test_a_route_is_open_only_if_it_is_meant_to_be(guarded, method, path):
    with guarded.stream(method, path.format(name="main.js") if path in OPEN else path) as answer:
        assert answer.status_code == (200 if path in OPEN else 401)


def test_a_route_that_does_not_exist_yet_would_be_closed(guarded):
    assert guarded.get("/v2/anything").status_code == 401
    assert guarded.post("/v2/anything", headers=bearer(READ)).status_code == 403
    assert guarded.get("/board/static/..%2F..%2Fv1/plan").status_code == 404


@pytest.mark.parametrize(
    "header", ["Bearer", f"Bearer {READ[:-1]}", f"Bearer {READ}x", f"Basic {READ}", READ, b"Bearer \xe9\xff"]
)
def test_anything_but_a_token_is_refused(guarded, header):
    answer = guarded.get("/v1/plan", headers={"authorization": header})
    assert (answer.status_code, answer.headers["www-authenticate"]) == (401, 'Bearer realm="psvplan"')
    assert READ[:-1] not in answer.text


def test_a_token_in_the_address_or_a_cookie_is_not_looked_at(guarded):
    answer = guarded.get(f"/v1/plan?token={READ}&access_token={READ}", headers={"cookie": f"token={READ}"})
    assert answer.status_code == 401


@pytest.mark.parametrize("token", [READ, WRITE], ids=["read", "write"])
def test_either_token_reads(guarded, token):
    for path in ("/v1/plan", "/v1/orders/A", "/v1/rejected", "/v1/waiting", "/metrics"):
        assert guarded.get(path, headers={"authorization": f"bearer {token}"}).status_code == 200


def test_the_read_token_asks_what_ifs_but_stores_nothing(guarded):
    assert guarded.post("/v1/what-if", json=[order("W")], headers=bearer(READ)).status_code == 200
    assert guarded.post("/v1/events", json=order("W"), headers=bearer(READ)).status_code == 403
    assert guarded.get("/v1/orders/W", headers=bearer(READ)).status_code == 404
    assert guarded.post("/v1/events", json=order("W"), headers=bearer(WRITE)).json()["accepted"] == 1


def test_with_tokens_the_daemon_goes_by_any_name(guarded):
    assert guarded.get("/metrics", headers=bearer(READ) | {"host": "psvplan:8080"}).status_code == 200


def test_with_only_a_read_token_nobody_writes_over_http(tmp_path):
    with daemon_in(tmp_path, http={"read_token": READ}) as base:
        assert base.post("/v1/events", json=order("A")).status_code == 401
        refusal = base.post("/v1/events", json=order("A"), headers=bearer(READ))
        assert (refusal.status_code, "has no http.write_token" in refusal.text) == (403, True)


@pytest.mark.parametrize("host", ["0.0.0.0", "0", "::", "192.0.2.7"])
def test_beyond_loopback_needs_a_token_before_anything_is_bound(host, monkeypatch):
    bound = []
    monkeypatch.setattr(
        socket, "create_server", lambda address, **_: bound.append(address) or socket.socket()
    )
    with pytest.raises(InputError, match="needs a token"):
        listen(HttpSettings(host=host))
    assert bound == []
    listen(HttpSettings(host=host, write_token=WRITE)).close()
    assert len(bound) == 1


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost"])
def test_loopback_needs_none(host):
    with listen(HttpSettings(host=host, port=0)) as listener:
        assert listener.getsockname()[0] == "127.0.0.1"
