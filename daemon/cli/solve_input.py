"""What `psvplan solve` plans: a problem in hours, or plain tables as the daemon would see them."""

from datetime import UTC, datetime
from typing import TYPE_CHECKING, NamedTuple

from daemon.cli.sources import Source, note
from replanner import Plan, Problem
from replanner.document import plan_document
from replanner.errors import InputError
from replanner.rolling.times import Axis, format_time
from replanner.shapes import PlanDocument

if TYPE_CHECKING:
    from replanner.readers.plain.base import PlainTables


class Task(NamedTuple):
    problem: Problem
    now: datetime | None = None
    """Its hour 0, where that is known."""
    fallback: Plan | None = None

    def document(self, plan: Plan) -> PlanDocument:
        if self.now is None:
            return plan_document(self.problem, plan)
        return plan_document(self.problem, plan, Axis(self.now).text)


def task_of(source: Source, start: datetime | None) -> Task:
    tables = source.read()
    return Task(tables, start) if isinstance(tables, Problem) else _plain_task(source, tables, start)


def _plain_task(source: Source, tables: "PlainTables", start: datetime | None) -> Task:
    from replanner.rolling.first_plan import first_outlook, openings, start_of
    from replanner.writers.configuration import routes_advice

    lacking: list[str] = [kind for kind in ("orders", "vessels", "berth windows") if kind not in tables.holds]
    if lacking := lacking + ["routes"] * (not tables.routes and not source.settings.routes):
        raise InputError(
            f"{source.path} has no table of {' or of '.join(lacking)}: `psvplan init` writes examples"
        )
    if source.settings.routes and routes_advice(tables.routes, source.settings):
        note("the table's routes are used, and differ from the configuration's: see `psvplan check`")
    now = start or start_of(tables.facts, datetime.now(UTC))
    outlook = first_outlook(tables.facts, source.completed(tables), now)
    if left_out := len(openings(tables.facts)) - len(outlook.problem.trips):
        note(
            f"{left_out:,} berth windows are left out, which open before {format_time(now)} (--start) "
            "or beyond planning.horizon_hours"
        )
    return Task(outlook.problem, now, outlook.fallback)
