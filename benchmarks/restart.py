"""How soon a daemon that was killed is ready again, and serves its plan.

The usual state is a generated week the size of the largest public instance: 120 installations, 36 vessels,
4 products. Ten times that has ten times the installations, vessels, trips and orders. The daemon runs with
its default settings. Times run from the start of the process.
"""

import argparse
import statistics
import tempfile
import time
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from pathlib import Path

import httpx
import tomli_w

from benchmarks.svpp import markdown_table
from daemon.client.connection import connect_http
from daemon.config import load_settings
from daemon.store import open_for_reading
from daemon.store.snapshots import headers
from replanner.events import Event, OrderEnded, encode
from replanner.tables.facts.from_problem import events_of, settings_of
from replanner.tables.svpp.generator import generate
from tests.support.daemon_process import eventually, served

START = datetime(2027, 1, 4, tzinfo=UTC)
HEADER = ["State", "Open orders", "Events", "Plan served, s", "Ready too, s", "Longest, s"]


def finished_weeks(week: Sequence[Event], count: int) -> Iterator[Event]:
    """The same orders in each of `count` earlier weeks, all delivered but still in memory."""
    for weeks_ago in range(count, 0, -1):
        placed_at = START - timedelta(weeks=weeks_ago)
        for placed in (event for event in week if event.type == "order.placed"):
            name = f"{placed.data.order}-{weeks_ago}"
            due = placed.data.due - timedelta(weeks=weeks_ago)
            data = placed.data.model_copy(update={"order": name, "due": due})
            yield Event(placed_at, "past", f"placed-{name}", "order.placed", data)
            ending = OrderEnded(order=name)
            yield Event(placed_at + timedelta(days=3), "past", f"ended-{name}", "order.delivered", ending)


def fill(folder: Path, events: Sequence[Event]) -> None:
    """Fill the store by running a daemon until it has planned these events and saved a snapshot."""
    store = load_settings(folder / "psvplan.toml").store

    def is_saved() -> bool:
        with open_for_reading(store) as reader, reader.reading() as connection:
            return any(header.sequence >= len(events) for header in headers(connection))

    with served(folder) as daemon, connect_http(daemon.url) as connection:
        daemon.wait_until_ready()
        if rejected := connection.send([encode(event).encode() for event in events]).rejected:
            raise SystemExit(rejected[0].reason)
        eventually(lambda: (connection.plan() or {}).get("events_applied") == len(events), 600)
        eventually(is_saved)


def restart(folder: Path, events: int) -> tuple[float, float]:
    """The seconds until the plan has been read, and until the daemon is ready as well."""
    started = time.monotonic()
    with served(folder) as daemon, httpx.Client(base_url=daemon.url, timeout=120, trust_env=False) as http:
        eventually(lambda: http.get("/v1/plan").is_success)
        served_seconds = time.monotonic() - started
        eventually(lambda: http.get("/readyz").is_success)
        ready_seconds = time.monotonic() - started
        if http.get("/v1/status").json()["events_stored"] != events:
            raise SystemExit("the daemon came back with another state")
    return served_seconds, ready_seconds


def measure(times: int, past_weeks: int, restarts: int) -> tuple[str | float, ...]:
    problem = generate(installations=120 * times, vessels=36 * times, products=4)
    week = events_of(problem, START)
    events = [*finished_weeks(week, past_weeks), *week]
    with tempfile.TemporaryDirectory() as scratch:
        folder, store = Path(scratch), {"url": f"sqlite:///{scratch}/psvplan.db"}
        configuration = tomli_w.dumps(settings_of(problem) | {"store": store})
        (folder / "psvplan.toml").write_text(configuration, encoding="utf-8")
        fill(folder, events)
        plan, ready = zip(*(restart(folder, len(events)) for _ in range(restarts)), strict=True)
    name = f"{times} x usual" + (f", and {past_weeks} weeks of delivered orders" if past_weeks else "")
    counts = f"{len(problem.orders):,}", f"{len(events):,}"
    return name, *counts, statistics.median(plan), statistics.median(ready), max(ready)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--times", type=int, default=10, help="the usual state")
    parser.add_argument("--restarts", type=int, default=5)
    arguments = parser.parse_args()
    cases = [(1, 0), (arguments.times, 0), (arguments.times, 4)]
    print(markdown_table(HEADER, [measure(*case, arguments.restarts) for case in cases]))


if __name__ == "__main__":
    main()
