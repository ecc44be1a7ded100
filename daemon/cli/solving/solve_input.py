"""What `psvplan solve` plans: a problem in hours, or plain tables as the daemon would see them."""

from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from daemon.cli.shared.table_source import TableSource, note
from replanner import Plan, Problem
from replanner.errors import InputError
from replanner.reports import PlanDocument, plan_document
from replanner.times import TimeAxis, format_time

if TYPE_CHECKING:
    from replanner.tables.plain.reader import PlainTables


class Task(NamedTuple):
    problem: Problem
    now: datetime | None = None
    """Its hour 0, where that is known."""
    fallback: Plan | None = None
    warnings_of: Callable[[Plan], list[str]] | None = None
    """Of plain tables, which have more to say than their problem has."""
    port: str | None = None
    later_trips: Mapping[str, str] | None = None

    def document(self, plan: Plan) -> PlanDocument:
        if self.now is None:
            return plan_document(self.problem, plan)
        document = plan_document(self.problem, plan, TimeAxis(self.now).text, self.port, self.later_trips)
        if self.warnings_of is not None:
            document["warnings"] = self.warnings_of(plan)
        return document


def task_of(source: TableSource, start: datetime | None) -> Task:
    tables = source.read()
    return Task(tables, start) if isinstance(tables, Problem) else _plain_task(source, tables, start)


def _plain_task(source: TableSource, tables: "PlainTables", start: datetime | None) -> Task:
    from replanner.reports.live import warnings_of
    from replanner.tables.facts.first_plan import first_replan_input, openings, start_of

    lacking: list[str] = [kind for kind in ("orders", "vessels", "berth windows") if kind not in tables.holds]
    if lacking := lacking + ["routes"] * tables.lacks_routes(source.settings):
        raise InputError(
            f"{source.path} has no table of {' or of '.join(lacking)}: `psvplan init` writes examples"
        )
    now = start or start_of(tables.facts, datetime.now(UTC))
    prepared = first_replan_input(tables.facts, source.settings_with(tables), now)
    horizon = prepared.situation.network.settings.planning.horizon_hours
    if left_out := sum(not 0 <= TimeAxis(now).hour(opens) <= horizon for opens in openings(tables.facts)):
        note(
            f"{left_out:,} berth windows are left out, which open before {format_time(now)} (--start) "
            "or beyond planning.horizon_hours"
        )
    port = next(iter(source.settings.ports), None)
    warnings = partial(warnings_of, prepared.situation, prepared.problem)
    return Task(prepared.problem, now, prepared.fallback, warnings, port, prepared.later_trips)
