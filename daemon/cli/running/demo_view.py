"""Shows the demo's plans: a live table on a terminal, and otherwise one line for each plan."""

import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from rich import box
from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.spinner import Spinner
from rich.table import Table
from rich.text import Text

from daemon.wiring import Running
from replanner.reports import Moment, TripEntry
from replanner.reports.live import PublishedPlan
from replanner.times import parse_time

_WAITING = "Preparing the solver. The first run compiles it, which takes up to a minute."
_OTHER_SCREEN_LINES = 12
_CHANGE_WORDS = {
    "order_added": "orders added",
    "order_moved": "orders moved",
    "order_removed": "orders taken off",
    "vessel_changed": "vessels changed",
}


@contextmanager
def showing_plans(daemon: Running) -> Iterator[None]:
    plans, console = daemon.services.plans, Console()
    waiting = Spinner("dots", _WAITING)

    def screen() -> RenderableType:
        return _screen(plans.latest.document, daemon.url, console.height) if plans.latest else waiting

    def print_line() -> None:
        if plans.latest:
            print(*_summary(plans.latest.document), sep="; ", flush=True)

    if console.is_terminal:
        with Live(get_renderable=screen, console=console):
            yield
    else:
        print(_WAITING, file=sys.stderr)
        with plans.listening(print_line):
            yield


def _summary(plan: PublishedPlan) -> list[str]:
    planned = sum(len(trip["orders"]) for trip in plan["trips"] if trip["status"] == "planned")
    kinds = Counter(change["kind"] for change in plan["changes"])
    changes = ", ".join(f"{_CHANGE_WORDS.get(kind, kind)}: {count}" for kind, count in kinds.items())
    counts = f"{planned:,} orders planned, {len(plan['unplanned']):,} unplanned"
    outcome = f"{plan['service_level']:.0%} on time"
    return [f"Plan {plan['version']}, {_time(plan['as_of'])}: {counts}, {outcome}", changes or "no change"]


def _screen(plan: PublishedPlan, url: str, height: int) -> RenderableType:
    changed = {change.get(key) for change in plan["changes"] for key in ("trip", "from", "to")}
    late = Counter(entry["trip"] for entry in plan["late"])
    coming = [trip for trip in plan["trips"] if trip["status"] != "sailing"]
    table = Table("Trip", "Opens", "Vessel", "Orders", "Late", "Fullest", "Status", box=box.SIMPLE_HEAD)
    for trip in coming[: max(3, height - _OTHER_SCREEN_LINES)]:
        cells = [trip["trip"], _time(trip["opens"]), trip["vessel"] or "", len(trip["orders"])]
        status = "frozen" if trip["frozen"] and trip["status"] == "planned" else trip["status"]
        cells += [late[trip["trip"]] or "", _fullest(trip), status]
        table.add_row(*(Text(str(cell)) for cell in cells), style="yellow" if trip["trip"] in changed else "")
    headline, changes = _summary(plan)
    at_sea = f"{len(plan['trips']) - len(coming)} trips at sea. The board: {url}/"
    return Group(Text(headline, "bold"), Text(changes, "yellow"), table, Text(at_sea))


def _fullest(trip: TripEntry) -> str:
    shares = [
        (fill["load"] / fill["capacity"], name) for name, fill in trip["fill"].items() if fill["capacity"]
    ]
    return "{:.0%} {}".format(*max(shares)) if shares else ""


def _time(moment: Moment) -> str:
    return f"{parse_time(moment):%a %d %b %H:%M}"
