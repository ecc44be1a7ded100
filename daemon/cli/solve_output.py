"""What `psvplan solve` shows a person: progress, the plan as a table, and the board as a file."""

import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from replanner import Plan, Problem
from replanner.errors import InputError


@contextmanager
def progress(method: str, seconds: float | None) -> Iterator[Callable[[float], None] | None]:
    """On a terminal, a line with the time spent and the best cost so far."""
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


def print_plan(problem: Problem, plan: Plan, document: dict[str, Any]) -> None:
    table = Table("Trip", "Route", "Vessel", box=None, pad_edge=False)
    for heading in ("Opens (h)", "Departs (h)", "Returns (h)", "Orders", "Late"):
        table.add_column(heading, justify="right")
    late = set(plan.late)
    for name, sailing in plan.trips.items():
        trip = problem.trips[name]
        table.add_row(
            *map(Text, (name, trip.route, sailing.vessel)),
            *(f"{hour:.1f}" for hour in (trip.opens, sailing.departs, sailing.returns)),
            *(str(len(orders)) for orders in (sailing.orders, late.intersection(sailing.orders))),
        )
    Console().print(table)
    reasons = Counter(entry["reason"] for entry in document["unplanned"])
    because = ", ".join(f"{reason} {count:,}" for reason, count in reasons.most_common())
    certificate = "" if plan.bound is None else f" (bound {plan.bound:,.2f}, gap {plan.gap:.2%})"
    print(f"\nCost           {plan.cost:,.2f}{certificate}")
    print(f"Service level  {plan.service_level:.1%} of {len(problem.orders):,} orders on time")
    print(f"Trips          {len(plan.trips):,} of {len(problem.trips):,} sail")
    print(f"Late           {len(plan.late):,}")
    print(f"Unplanned      {len(plan.unplanned):,}" + (f" ({because})" if because else ""))


def write_board(document: dict[str, Any], title: str, path: Path) -> None:
    from daemon.board.standalone import standalone_page

    try:
        path.write_text(standalone_page(document, title), encoding="utf-8")
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
