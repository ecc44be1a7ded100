"""Reads a table of berth windows, one trip to a row."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from replanner.tables.facts.message import Fact
from replanner.tables.plain.known_names import KnownNames
from replanner.tables.plain.row_facts import final_status, validated_fact
from replanner.tables.reading import columns
from replanner.tables.reading.row import Row, rows_by_name
from replanner.tables.reading.table_kinds import WINDOWS
from replanner.times import HOUR


def window_facts(rows: list[Row], routes: KnownNames) -> Iterator[Fact]:
    rows_by_name(rows, columns.TRIP)
    for row in rows:
        trip = row.name(columns.TRIP)
        if final_status(row) == "cancelled":
            yield from validated_fact(row, WINDOWS, "berth.cancelled", trip=trip)
            continue
        route, opens = routes.read(row, columns.ROUTE), row.time(columns.OPENS)
        hours, berth = _hours(row, opens), row.name(columns.BERTH) if row.cell(columns.BERTH) else None
        window = {"opens": opens, "hours": hours, "berth": berth}
        yield from validated_fact(row, WINDOWS, "berth.scheduled", trip=trip, route=route, **window)


def _hours(row: Row, opens: datetime) -> float:
    if row.cell(columns.HOURS) or not row.table.header.has(columns.CLOSES):
        return row.hours(columns.HOURS)[0]
    if (day := row.time_parts(columns.OPENS).day) is None:
        return 0.0
    closes = row.time(columns.CLOSES, day=day)
    # From 22:00 to 06:00 is overnight.
    if row.is_valid and closes <= opens and row.time_parts(columns.CLOSES).day is None:
        closes = row.time(columns.CLOSES, day=day + timedelta(days=day < day.max))
    if row.is_valid and closes < opens:
        row.fault(columns.CLOSES, "is before the window opens")
    return (closes - opens) / HOUR
