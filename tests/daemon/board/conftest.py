import shutil
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect, sync_playwright

from daemon.board.standalone import standalone_page

PATIENCE_MS = 90_000
OTHER_NAME = "plan.test"
"""The browser takes it for a name of 127.0.0.1."""
_NO_CALLS_HOME = ["--disable-quic", "--disable-background-networking", "--disable-component-update"]


# Not for the session: Playwright keeps an event loop running, which other tests' asyncio would meet.
@pytest.fixture(scope="module")
def chromium():
    if not (path := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("install Chromium, as with: apt-get install chromium")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        options = ["--disable-gpu", "--no-proxy-server", f"--host-resolver-rules=MAP {OTHER_NAME} 127.0.0.1"]
        yield playwright.chromium.launch(executable_path=path, args=[*options, *_NO_CALLS_HOME])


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
