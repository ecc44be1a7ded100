"""Shows a replay's progress, and prints its comparison."""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from typing import Any

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn
from rich.table import Table

from daemon.replay.recording import Recording
from daemon.replay.runs import Replayed
from daemon.replay.scoring import Realised
from replanner.times import format_time

_LINES_OF_PROGRESS = 5
_ROWS = {
    "service_level": ("Service level", ".1%"),
    "orders_due": ("Orders due", ","),
    "orders_shipped": ("Orders shipped", ","),
    "trips_sailed": ("Trips sailed", ","),
    "voyage_hours": ("Voyage hours", ",.0f"),
    "miles": ("Miles", ",.0f"),
    "fuel_tonnes": ("Fuel, tonnes", ",.0f"),
    "voyage_cost": ("Fuel and hire", ",.0f"),
    "backlog": ("Backlog at the end", ","),
    "backlog_overdue": ("  overdue", ","),
    "orders_moved": ("Orders moved", ","),
    "vessels_changed": ("Vessels changed", ","),
    "itineraries_changed": ("Itineraries changed", ","),
    "last_plan_cost": ("Last plan: cost", ",.2f"),
    "last_plan_service_level": ("  service level", ".1%"),
}


@contextmanager
def progress(name: str, replans: int) -> Iterator[Callable[[], None]]:
    """Gives what to call after each replan."""
    console, done = _console(stderr=True), count(1)
    columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn()
    hidden = not console.is_terminal
    with Progress(*columns, TimeRemainingColumn(), console=console, transient=True, disable=hidden) as bar:
        task = bar.add_task(name, total=replans)

        def advance() -> None:
            bar.update(task, completed=(number := next(done)))
            if hidden and number * _LINES_OF_PROGRESS % replans < _LINES_OF_PROGRESS:
                console.print(f"{name}: {number} of {replans} replans", soft_wrap=True)

        yield advance


def comparison(
    recording: Recording, replans: int, recorded: Realised, runs: Mapping[str, Replayed]
) -> dict[str, Any]:
    return {
        "from": format_time(recording.start),
        "until": format_time(recording.end),
        "events": sum(not event.own for _, event in recording.events),
        "replans": replans,
        "recorded": recorded,
        "replays": [{"settings": name, **outcome} for name, outcome in runs.items()],
    }


def print_json(document: dict[str, Any]) -> None:
    print(json.dumps(document, indent=2))


def print_table(document: dict[str, Any]) -> None:
    console, runs = _console(), [{"settings": "recorded", **document["recorded"]}, *document["replays"]]
    table = Table("", box=box.SIMPLE_HEAD, pad_edge=False)
    for run in runs:
        table.add_column(run["settings"].replace("planning.", ""), justify="right", overflow="fold")
    for label, style, figures in _rows(runs):
        table.add_row(label, *("" if figure is None else format(figure, style) for figure in figures))
    heading = "{from} to {until}: {events:,} events, {replans:,} replans".format_map(document)
    console.print(heading, soft_wrap=True)
    console.print(table)
    console.print("Compare the replays with one another: unlike the record, they meet no delays at sea.")
    if document["from"] == document["until"]:
        console.print("No time passes in this history. Give --until to let its trips sail.")


def _rows(runs: list[dict[str, Any]]) -> Iterator[tuple[str, str, list[float | None]]]:
    for key, (label, style) in _ROWS.items():
        yield label, style, [run.get(key) for run in runs]
        if key == "service_level":
            levels = [run["service_level_by_product"] for run in runs]
            for product in sorted(set().union(*levels)):
                yield f"  {product}", style, [own.get(product) for own in levels]


def _console(stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)
