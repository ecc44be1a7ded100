"""Tokens, and another site's page, in a real browser."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from daemon.http.access import middleware
from deploy.kafka.broker import free_port
from tests.daemon.base import event, opening, order, window
from tests.daemon.harness import daemon_in
from tests.daemon.http.board.page import bar, download_manifest, press
from tests.daemon.tokens import READ, TOKENS, WRITE, bearer
from tests.support.browser import OTHER_NAME
from tests.support.daemon_process import eventually


def sign_in(page, token):
    page.get_by_label("Token").fill(token)
    page.keyboard.press("Enter")


def test_the_board_asks_for_a_token_and_offers_only_what_it_allows(tmp_path, visit):
    with daemon_in(tmp_path, http=TOKENS) as base:
        base.headers.update(bearer(WRITE))
        base.plan_after(*opening(), window("T2", 60), event("plan.pinned", trip="T1", order="A"))
        page, addresses = visit(base.base_url), []
        page.on("request", lambda sent: addresses.append(sent.url))
        sign_in(page, "not-the-token-at-all")
        expect(page.get_by_role("alert")).to_contain_text("does not accept that token")

        sign_in(page, f" {READ} ")
        expect(page.get_by_text("Read-only", exact=True)).to_be_visible()
        version = base.plan_after(order("C"))["version"]
        expect(page.locator("#plan-version")).to_contain_text(f"Plan {version}")
        bar(page, "T1").click()
        assert download_manifest(page)[1].count(b"\n") == 4
        expect(page.locator("#pins")).to_contain_text("Order A on trip T1")
        expect(page.get_by_role("button", name="pin")).to_have_count(0)
        page.reload()
        expect(page.locator("#freshness")).to_have_text("Live")

        press(page, "Sign out")
        sign_in(page, WRITE)
        press(page.locator("#pins"), "Unpin order A")
        expect(page.locator("#pins")).to_have_count(0)
        expect(page.get_by_text("Read-only", exact=True)).to_have_count(0)
        assert [address for address in addresses if READ in address or WRITE in address] == []


def test_a_token_that_is_withdrawn_takes_the_plan_off_the_screen(tmp_path, visit):
    port = free_port()
    with daemon_in(tmp_path, http={"port": port, "write_token": WRITE}) as base:
        base.headers.update(bearer(WRITE))
        base.plan_after(*opening())
        sign_in(page := visit(base.base_url), WRITE)
        expect(bar(page, "T1")).to_be_visible()
    with daemon_in(tmp_path, http={"port": port, "read_token": READ}):
        expect(page.get_by_label("Token")).to_be_visible()
        expect(bar(page, "T1")).to_have_count(0)
        sign_in(page, READ)
        expect(page.get_by_text("Read-only", exact=True)).to_be_visible()
        expect(bar(page, "T1")).to_be_visible()


class _BlankPage(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.send_header("content-type", "text/html")
        self.end_headers()
        self.wfile.write(b"<!doctype html><title>Another site</title><body>")

    def log_message(self, *_):
        pass


@pytest.fixture
def other_port():
    with ThreadingHTTPServer(("127.0.0.1", 0), _BlankPage) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server.server_port
        server.shutdown()


_SCRIPTED_POSTS = [
    "fetch(url, {method: 'POST', mode: 'no-cors', body})",
    "fetch(url, {method: 'POST', mode: 'no-cors', body: new Blob([body])})",
    "navigator.sendBeacon(url, body)",
    # For these the browser first asks, by OPTIONS.
    "fetch(url, {method: 'POST', body, headers: {'content-type': 'application/json'}})",
    "fetch(url, {method: 'POST', body, headers: {'ce-id': '1'}})",
]
_FORM_POST = """(url) => {
    const form = document.body.appendChild(document.createElement("form"));
    Object.assign(form, {method: "POST", action: url, enctype: "text/plain"}).submit();
}"""


@pytest.fixture
def refusals(monkeypatch):
    """The method of each request that reached the daemon and was refused as another site's."""
    check, methods = middleware.check_origin, []

    def noting(request, settings):
        methods.append(request.method)
        check(request, settings)
        methods.pop()

    monkeypatch.setattr(middleware, "check_origin", noting)
    return methods


@pytest.mark.parametrize("other_host", ["127.0.0.1", "localhost"], ids=["another port", "another site"])
def test_another_origins_page_cannot_post(base, chromium, other_port, other_host, refusals):
    url, body = str(base.base_url.join("/v1/events")), json.dumps(order("intruder"))
    with chromium.new_context() as context:
        page = context.new_page()
        page.goto(f"http://{other_host}:{other_port}/")
        for script in _SCRIPTED_POSTS:
            page.evaluate(f"([url, body]) => Promise.allSettled([{script}])", [url, body])
        eventually(lambda: len(refusals) == 5)
        page.evaluate(_FORM_POST, url)
        expect(page.locator("body")).to_contain_text("another site's page may not post here")
    assert sorted(refusals) == ["OPTIONS"] * 2 + ["POST"] * 4
    assert (base.status()["events_stored"], base.get("/v1/rejected").json()) == (0, [])


@pytest.mark.parametrize(("allowed", "status"), [([], 403), ([OTHER_NAME], 200)], ids=["rebound", "proxy"])
def test_a_name_that_points_at_the_daemon_is_served_only_if_it_is_allowed(
    tmp_path, chromium, allowed, status
):
    post = """async (body) => {
        const headers = {"content-type": "application/json"};
        return (await fetch("/v1/events", {method: "POST", body, headers})).status;
    }"""
    with daemon_in(tmp_path, http={"allowed_hosts": allowed}) as base, chromium.new_context() as context:
        page = context.new_page()
        assert page.goto(f"http://{OTHER_NAME}:{base.base_url.port}/healthz").status == status
        assert page.evaluate(post, json.dumps(order("A"))) == status
        assert base.status()["events_stored"] == len(allowed)
