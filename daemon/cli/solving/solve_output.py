"""What `psvplan solve` shows a person: progress, the plan as a table, and the board as a file."""

import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import cast

from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from replanner.files.writing import writing_to
from replanner.reports import PlanDocument, TripEntry
from replanner.tables.writing.output_table import CellValue
from replanner.tables.writing.plan_tables import PlanTables
from replanner.times import format_time


@contextmanager
def progress(method: str, seconds: float | None) -> Iterator[Callable[[float], None] | None]:
    """On a terminal, show the time spent and the best cost so far. Yields the callback for new costs."""
    if not sys.stderr.isatty():
        yield None
        return
    limit = "" if seconds is None else f"of {seconds:.0f} s"
    columns = (SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    with Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=4) as line:
        task = line.add_task(f"{limit}  {method}: no plan yet")
        yield lambda cost: line.update(
            task, description=f"{limit}  {method}: best cost {cost:,.2f}  (Ctrl-C takes it)"
        )


def print_plan(plan: PlanDocument, timezone: str | None) -> None:
    sailing = [trip for trip in plan["trips"] if trip["vessel"] is not None]
    is_dated = any(isinstance(trip["opens"], str) for trip in sailing)
    table = Table("Trip", "Route", "Vessel", box=None, pad_edge=False)
    for header in ("Starts" if plan["plans_voyages"] else "Opens", "Departs", "Returns"):
        table.add_column(header if is_dated else f"{header} (h)", justify="right")
    for header in ("Orders", "Late"):
        table.add_column(header, justify="right")
    plan_tables, late = PlanTables(plan, timezone), {entry["order"] for entry in plan["late"]}
    for trip in sailing:
        table.add_row(
            *map(_printable, (trip["trip"], trip["route"], trip["vessel"] or "")),
            *(_short(plan_tables.time(time)) for time in (trip["starts"], trip["departs"], trip["returns"])),
            *(str(len(orders)) for orders in (trip["orders"], late.intersection(trip["orders"]))),
        )
    # Names are never cut short to fit, least of all in a file.
    console = Console(width=None if sys.stdout.isatty() else 1000)
    console.print(table)
    if is_dated:
        print(f"Times are in {timezone or 'UTC'}.")
    if plan["plans_voyages"] and sailing:
        with console.capture() as voyages:
            console.print(_voyages(sailing))
        # Each row is padded to the longest itinerary.
        print("", *map(str.rstrip, voyages.get().splitlines()), sep="\n")
    _print_totals(plan, len(sailing))


def _voyages(sailing: list[TripEntry]) -> Table:
    table = Table("Trip", box=None, pad_edge=False)
    for header in ("Miles", "Fuel (t)", "CO2 (t)", "Cost"):
        table.add_column(header, justify="right", no_wrap=True)
    table.add_column("Stops (knots on the way there)", overflow="fold")
    for trip in sailing:
        legs = [(stop["installation"], stop["knots"]) for stop in trip["stops"]]
        itinerary = (*legs, (trip["port"] or "port", trip["return_knots"]))
        table.add_row(
            _printable(trip["trip"]),
            f"{trip['miles']:,.0f}",
            *(f"{tonnes:,.1f}" for tonnes in (trip["fuel_tonnes"], trip["co2_tonnes"])),
            f"{trip['voyage_cost']:,.2f}",
            Text(" > ").join(_printable(place) + f" ({knots:.1f})" for place, knots in itinerary),
        )
    return table


def _print_totals(plan: PlanDocument, trips_sailing: int) -> None:
    reasons = Counter(entry["reason"] for entry in plan["unplanned"])
    because = ", ".join(f"{reason} {count:,}" for reason, count in reasons.most_common())
    certificate = "" if plan["bound"] is None else f" (bound {plan['bound']:,.2f}, gap {plan['gap']:.2%})"
    print(f"\nCost           {plan['cost']:,.2f}{certificate}")
    if plan["plans_voyages"]:
        print(f"Voyage cost    {plan['voyage_cost']:,.2f} for fuel and hire")
        burnt = f"{plan['fuel_tonnes']:,.1f} t of fuel, {plan['co2_tonnes']:,.1f} t of CO2"
        print(f"Sailing        {plan['miles']:,.0f} miles, {burnt}")
    print(f"Service level  {plan['service_level']:.1%} of {len(plan['orders']):,} orders on time")
    print(f"Trips          {trips_sailing:,} of {len(plan['trips']):,} sail")
    print(f"Late           {len(plan['late']):,}")
    print(f"Unplanned      {len(plan['unplanned']):,}" + (f" ({because})" if because else ""))
    for warning in plan["warnings"]:
        print(f"Warning        {_printable(warning)}")


def _printable(name: str) -> Text:
    return Text(name if name.isprintable() else repr(name))


def _short(time: CellValue) -> str:
    return f"{time:%d %b %H:%M}" if isinstance(time, datetime) else f"{time:.1f}" if time is not None else ""


def write_board(plan: PlanDocument, now: datetime | None, title: str, path: Path) -> None:
    from daemon.http.board.standalone import standalone_page

    # The board shows dates only for a plan that says when it was made.
    shown = plan if now is None else cast(PlanDocument, {**plan, "as_of": format_time(now)})
    with writing_to(path):
        path.write_text(standalone_page(shown, title), encoding="utf-8")
