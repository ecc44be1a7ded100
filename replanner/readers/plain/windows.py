"""A table of berth windows: one trip to a row."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from replanner.readers import columns
from replanner.readers.kinds import WINDOWS
from replanner.readers.plain.facts import ending_of, stated
from replanner.readers.plain.names import Names
from replanner.readers.row import Row, first_rows
from replanner.rolling.sent_table import Fact
from replanner.rolling.times import HOUR


def window_facts(rows: list[Row], routes: Names) -> Iterator[Fact]:
    first_rows(rows, columns.TRIP)
    for row in rows:
        trip = row.name(columns.TRIP)
        if ending_of(row) == "cancelled":
            yield from stated(row, WINDOWS, "berth.cancelled", trip=trip)
            continue
        route, opens = routes.read(row, columns.ROUTE), row.time(columns.OPENS)
        hours, berth = _hours(row, opens), row.name(columns.BERTH) if row.cell(columns.BERTH) else None
        yield from stated(
            row, WINDOWS, "berth.scheduled", trip=trip, route=route, opens=opens, hours=hours, berth=berth
        )


def _hours(row: Row, opens: datetime) -> float:
    if row.cell(columns.HOURS) or not row.table.header.has(columns.CLOSES):
        return row.hours(columns.HOURS)[0]
    if (day := row.moment(columns.OPENS).day) is None:
        return 0.0
    closes = row.time(columns.CLOSES, day=day)
    # From 22:00 to 06:00 is overnight.
    if row.sound and closes <= opens and row.moment(columns.CLOSES).day is None:
        closes = row.time(columns.CLOSES, day=day + timedelta(days=day < day.max))
    if row.sound and closes < opens:
        row.fault(columns.CLOSES, "is before the window opens")
    return (closes - opens) / HOUR
