"""Whether disk, memory and start-up time stay flat over a simulated year.

The twin's thesis case drives a real `psvplan serve` over HTTP, and sails its plans. The daemon is never
restarted, so a leak would show. History has its default settings. To keep the run short, solves are brief,
plans are not validated, and the twin asks for a plan only every few hours.
"""

import argparse
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import tomli_w
from sqlalchemy import func, select

from benchmarks.svpp import markdown_table
from daemon.cli.studies.simulate import DEFAULT_VESSELS
from daemon.client.connection import connect_http
from daemon.client.live_world import LiveWorld, daemon_configuration
from daemon.config import StoreSettings
from daemon.state import EventLog
from daemon.store import open_for_reading, schema
from digital_twin.choices import FleetKind
from digital_twin.scenario import load_scenario
from digital_twin.scenario.fleet import Fleet
from replanner.model import Allocation
from tests.support.daemon_process import DaemonProcess, served
from tests.support.postgres import PostgresServer

MONTH_HOURS = 730
BRIEF_PLANNING = {"time_limit_seconds": 0.01, "horizon_hours": 48, "debounce_seconds": 0, "idle_seconds": 0}
HEADER = ["Month", "Events so far", "In the store", "In the state", "Disk, MB", "Memory, MB", "Loading, s"]


class RarelyReplanningWorld(LiveWorld):
    """A live world that asks for a new plan only every `replan_hours`."""

    replan_hours = 0.0
    _last: tuple[float, Allocation] | None = None

    def plan(self, now: float) -> Allocation:
        if self._last is None or now >= self._last[0] + self.replan_hours:
            self._last = now, super().plan(now)
        return self._last[1]


def measure(daemon: DaemonProcess, settings: StoreSettings, folder: Path) -> tuple[str | float, ...]:
    """One month's row. "Loading" is what a start spends on history: the snapshot and the events since."""
    with open_for_reading(settings) as store:
        plan, started = store.plan(), time.perf_counter()
        snapshot = EventLog(store, plan.through_sequence if plan else 0).snapshot
        seconds = time.perf_counter() - started
        with store.reading() as connection:
            stored = connection.execute(select(func.count()).select_from(schema.events)).scalar_one()
            if settings.is_sqlite:
                disk_bytes = sum(file.stat().st_size for file in folder.glob("psvplan.db*"))
            else:
                disk_bytes = connection.scalar(select(func.pg_database_size(func.current_database())))
    counts = (f"{count:,}" for count in (snapshot.sequence, stored, len(snapshot.state.events())))
    return *counts, disk_bytes / 1e6, f"{daemon.resident_bytes() / 1e6:,.0f}", seconds


def months(arguments: argparse.Namespace, folder: Path, store: StoreSettings) -> Iterator[tuple[Any, ...]]:
    scenario, fleet = load_scenario(None), Fleet(FleetKind.MULTIPRODUCT, DEFAULT_VESSELS)
    sections = daemon_configuration(scenario, fleet)
    sections["planning"] |= BRIEF_PLANNING
    sections["twin"]["replications"] = 0
    sections |= {"store": {"url": store.url}, "history": {"retention": not arguments.keep_everything}}
    (folder / "psvplan.toml").write_text(tomli_w.dumps(sections), encoding="utf-8")
    with served(folder) as daemon, connect_http(daemon.url) as connection:
        daemon.wait_until_ready()
        live = RarelyReplanningWorld(scenario, fleet, arguments.seed, connection, threading.Event())
        live.replan_hours = arguments.replan_hours
        for month in range(1, arguments.months + 1):
            live.world.advance(month * MONTH_HOURS)
            yield (row := (month, *measure(daemon, store, folder)))
            print(*row, file=sys.stderr)
        if errors := [line for line in daemon.logs() if line["level"] == "error"]:
            raise SystemExit(f"the daemon logged an error: {errors[0]}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--months", type=int, default=12)
    parser.add_argument("--replan-hours", type=float, default=12, help="0 asks for a plan at every window")
    parser.add_argument("--postgres", action="store_true", help="in place of SQLite")
    parser.add_argument("--keep-everything", action="store_true", help="turn retention off, to compare")
    parser.add_argument("--out", type=Path, help="a folder in which to leave the store, as for a replay")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    with ExitStack() as stack:
        folder = (arguments.out or Path(stack.enter_context(tempfile.TemporaryDirectory()))).resolve()
        folder.mkdir(exist_ok=True)
        url = f"sqlite:///{folder}/psvplan.db"
        if arguments.postgres:
            url = stack.enter_context(PostgresServer()).new_database()
        print(markdown_table(HEADER, list(months(arguments, folder, StoreSettings(url=url)))))


if __name__ == "__main__":
    main()
