from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

from daemon.http.board.standalone import standalone_page
from tests.support.browser import local_chromium

PATIENCE_MS = 90_000


# Not for the session: Playwright keeps an event loop running, which other tests' asyncio would meet.
@pytest.fixture(scope="module")
def chromium(chromium_installed):
    expect.set_options(timeout=PATIENCE_MS)
    with local_chromium() as browser:
        yield browser


@pytest.fixture
def visit(chromium):
    """Opens an address. A script error, a breach of the content policy or an outside request is a fault."""
    faults = []

    def opened(address, **options):
        address = str(address)
        options = {"timezone_id": "UTC", "viewport": {"width": 1440, "height": 900}} | options
        page = contexts.enter_context(chromium.new_context(**options)).new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", faults.append)
        page.on("console", lambda line: line.text.startswith("Failed to load") or faults.append(line.text))
        page.on("request", lambda sent: sent.url.startswith((address, "data:")) or faults.append(sent.url))
        page.goto(address)
        return page

    with ExitStack() as contexts:
        yield opened
    assert faults == []


@pytest.fixture
def visit_saved(visit, tmp_path):
    """Opens a plan document as a standalone file."""

    def opened(document, title="A plan", **options):
        file = tmp_path / "plan.html"
        file.write_text(standalone_page(document, title), encoding="utf-8")
        return visit(file.as_uri(), **options)

    return opened
