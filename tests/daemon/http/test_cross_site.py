"""Each guard against another site's page, on its own. The board's tests try them in a browser."""

import pytest

from tests.daemon.base import order
from tests.daemon.harness import daemon_in


@pytest.fixture(scope="module")
def base(tmp_path_factory):
    with daemon_in(tmp_path_factory.mktemp("base"), http={"allowed_hosts": ["Plan.example.com"]}) as client:
        yield client


@pytest.mark.parametrize(
    "headers",
    [
        {"origin": "https://other.example"},
        {"origin": "null"},
        {"origin": "http://127.0.0.1:1"},
        {"origin": "https://plan.example.com.other.example"},
        {"sec-fetch-site": "cross-site"},
        {"sec-fetch-site": "same-site", "origin": "https://plan.example.com:8443"},
        {"host": "other.example", "origin": "http://other.example", "sec-fetch-site": "same-origin"},
        {"host": "127.0.0.1.other.example"},
    ],
    ids=str,
)
def test_another_site_cannot_post(base, headers):
    for path in ("/v1/events", "/v1/what-if"):
        assert base.post(path, json=order("intruder"), headers=headers).status_code == 403
    assert base.get("/v1/orders/intruder").status_code == 404


@pytest.mark.parametrize(
    "headers",
    [
        {},
        {"host": "localhost:9", "origin": "http://localhost:9"},
        {"host": "[::1]:8080", "origin": "http://[::1]:8080", "sec-fetch-site": "same-origin"},
        {"host": "plan.example.com", "origin": "https://plan.example.com"},
        {"origin": "http://plan.example.com"},
    ],
    ids=str,
)
def test_programs_the_board_and_a_named_proxy_can(base, headers):
    assert base.post("/v1/events", json=order("A"), headers=headers).json()["accepted"] == 1


def test_a_strange_name_cannot_read_either_and_is_told_the_key(base):
    answer = base.get("/v1/status", headers={"host": "other.example:8080"})
    assert (answer.status_code, "http.allowed_hosts" in answer.json()["detail"]) == (403, True)


@pytest.mark.parametrize(
    "kind", ["text/plain", "text/plain; application/json", "application/x-www-form-urlencoded", ""]
)
def test_a_body_that_a_form_could_send_is_refused(base, kind):
    assert base.post("/v1/events", content=b"{}", headers={"content-type": kind}).status_code == 415


def test_no_answer_invites_another_origin(base):
    asking = {"origin": "https://other.example", "access-control-request-method": "POST"}
    for answer in (base.options("/v1/events", headers=asking), base.get("/v1/status", headers=asking)):
        assert "access-control-allow-origin" not in answer.headers
