"""A headless Chromium that reaches this machine alone, for the tests and the benchmarks."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, sync_playwright

OTHER_NAME = "plan.test"
"""A second host name, which the browser resolves to 127.0.0.1."""

# Chromium looks up its maker's hosts at every start, even with background networking off.
_NAMES = f"MAP {OTHER_NAME} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"
_OPTIONS = (
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--no-proxy-server",
    f"--host-resolver-rules={_NAMES}",
)


@contextmanager
def local_chromium() -> Iterator[Browser]:
    if (program := chromium_program()) is None:
        raise RuntimeError("install Chromium: apt install chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=_OPTIONS)


def chromium_program() -> str | None:
    return shutil.which("chromium") or shutil.which("chromium-browser")
