"""How much of the browser's main thread the board takes, with a few hundred orders and with thousands.

Run as `python -m benchmarks.board`. It needs Chromium on the PATH.
"""

import tempfile
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path

import httpx
import tomli_w
from playwright.sync_api import Page, expect

from benchmarks.svpp import markdown_table
from replanner.events import as_json
from replanner.model import Problem
from replanner.tables.facts.from_problem import events_of, settings_of
from replanner.tables.svpp.generator import generate
from tests.support.browser import local_chromium
from tests.support.daemon_process import eventually, served

INSTALLATIONS = (14, 135)
PLANS = 10
TYPED = "no room"


def main() -> None:
    expect.set_options(timeout=120_000)
    problems = [generate(installations=size, vessels=size // 4, products=4, seed=1) for size in INSTALLATIONS]
    with local_chromium() as browser:
        small, large = (
            measure(each, browser.new_page(viewport={"width": 1440, "height": 900})) for each in problems
        )
    header = ["Main thread, CPU ms", *(f"{len(problem.orders):,} orders" for problem in problems), "Ratio"]
    print(
        markdown_table(
            header, [(step, small[step], large[step], large[step] / small[step]) for step in small]
        )
    )


def measure(problem: Problem, page: Page) -> dict[str, float]:
    settings = settings_of(problem)
    settings["planning"]["method"] = "fifo"
    events = [as_json(event) for event in events_of(problem, datetime(2027, 1, 4, tzinfo=UTC))]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "psvplan.toml").write_text(tomli_w.dumps(settings))
        with (
            served(Path(folder)) as daemon,
            httpx.Client(base_url=daemon.url, timeout=120, trust_env=False) as client,
        ):

            def publish(batch: list[dict[str, object]]) -> int:
                client.post("/v1/events", json=batch).raise_for_status()
                eventually(lambda: not client.get("/v1/status").json()["pending_events"])
                return int(client.get("/v1/status").json()["version"])

            def follow_plans() -> None:
                for event in events[-PLANS:]:
                    expect(page.locator("#plan-version")).to_contain_text(f"Plan {publish([event])},")

            publish(events[:-PLANS])
            page.goto(f"{daemon.url}/")
            milliseconds = _stopwatch(page)
            bar = page.locator(".bar.planned").first
            bar.wait_for()
            page.focus("#search")
            return {
                "A key typed in the search": milliseconds(lambda: page.keyboard.type(TYPED, delay=50))
                / len(TYPED),
                "A trip opened": milliseconds(bar.click),
                "A new plan shown": milliseconds(follow_plans) / PLANS,
            }


def _stopwatch(page: Page) -> Callable[[Callable[[], object]], float]:
    """A function that gives an action's CPU milliseconds: scripts, style, layout and any heartbeat."""
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def busy_seconds() -> float:
        page.evaluate("new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)))")
        metrics = session.send("Performance.getMetrics")["metrics"]
        return float(next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration"))

    def milliseconds(action: Callable[[], object]) -> float:
        before = busy_seconds()
        action()
        return 1000 * (busy_seconds() - before)

    return milliseconds


if __name__ == "__main__":
    main()
