"""Reads a table of berth windows. A row is one trip, or a trip in every week."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import get_args

from replanner.events import Weekday
from replanner.tables.cells.dates import TimeParts
from replanner.tables.cells.zones import zone_at
from replanner.tables.facts.message import Fact
from replanner.tables.plain.known_names import KnownNames
from replanner.tables.plain.row_facts import validated_fact
from replanner.tables.plain.statuses import status_of
from replanner.tables.reading import columns
from replanner.tables.reading.row import Row, rows_by_name
from replanner.tables.reading.table import Table
from replanner.tables.reading.table_kinds import WINDOWS
from replanner.text.words import heading_key, quoted
from replanner.times import HOUR, LONG_AGO

_WEEKDAYS = get_args(Weekday)
_DAY = timedelta(days=1)


def find_timetable_columns(table: Table) -> None:
    """Beside a weekday and its time, `from` is the first date. Elsewhere it is when a window opens."""
    header = table.header
    if (weekday := header.weekday_column()) is None or not header.has(columns.OPENS):
        return
    opens, beside = header.indexes[columns.OPENS.name], heading_key(header.unmatched().get(weekday + 1, ""))
    is_from = heading_key(header.line.cells[opens[0]]) in columns.FIRST_DAY.fallback_headings
    if is_from and beside in (*columns.CLOCK_WORDS, "at"):
        header.indexes.update({columns.FIRST_DAY.name: opens, columns.OPENS.name: [weekday]})


def window_facts(rows: list[Row], routes: KnownNames) -> list[Fact]:
    named = rows_by_name(rows, columns.TRIP)
    facts = [fact for row in rows for fact in _window(row, routes)]
    weekdays = {fact.data.trip: fact.data.weekdays for fact in facts if fact.type == "berth.repeated"}
    for name, row in named.items():
        series, _, day = name.rpartition("@")
        if series in weekdays:
            _check_exception(row, series, day, weekdays[series])
    return facts


def _window(row: Row, routes: KnownNames) -> Iterator[Fact]:
    trip = row.name(columns.TRIP)
    if status_of(row) in ("cancelled", "withdrawn"):
        # A cancelled row needs no date. With one, it is known which week's trip is meant.
        opens = (trial := row.quietly()).time(columns.OPENS, timedelta())
        for fact in validated_fact(row, WINDOWS, "berth.cancelled", trip=trip):
            yield fact._replace(time=opens if trial.is_valid else None)
        return
    route = routes.read(row, columns.ROUTE)
    berth = row.name(columns.BERTH) if row.cell(columns.BERTH) else None
    if row.time_parts(columns.OPENS).day is None and (weekly := row.weekly_parts(columns.OPENS)).weekdays:
        fields = _timetable(row, weekly)
        yield from validated_fact(
            row, WINDOWS, "berth.repeated", trip=trip, route=route, berth=berth, **fields
        )
        return
    opens = row.time(columns.OPENS)
    window = {"opens": opens, "hours": _hours(row, opens), "berth": berth}
    yield from validated_fact(row, WINDOWS, "berth.scheduled", trip=trip, route=route, **window)


def _states_hours(row: Row) -> bool:
    return bool(row.cell(columns.HOURS)) or not row.table.header.has(columns.CLOSES)


def _hours(row: Row, opens: datetime) -> float:
    if _states_hours(row):
        return row.hours(columns.HOURS)[0]
    closes = row.time_after(columns.CLOSES, columns.OPENS, opens)
    if row.is_valid and closes < opens:
        row.fault(columns.CLOSES, "is before the window opens")
    return (closes - opens) / HOUR


def _timetable(row: Row, opens: TimeParts) -> dict[str, object]:
    if opens.clock is None or opens.clock >= _DAY or opens.clock % timedelta(minutes=1):
        row.fault(columns.OPENS, "needs a time of day from 00:00 to 23:59, as in Monday 08:00")
        return {}
    # Beside `hours`, a date under `to` can only be the last one.
    is_last_day = _states_hours(row) and row.quietly().time_parts(columns.CLOSES).day is not None
    last_column = columns.CLOSES if is_last_day and not row.is_stated(columns.LAST_DAY) else columns.LAST_DAY
    first, last = (
        next(iter(row.days(column)), None) if row.is_stated(column) else None
        for column in (columns.FIRST_DAY, last_column)
    )
    if first and last and last < first:
        row.fault(last_column, "is before the first date")
    weekdays = [_WEEKDAYS[number] for number in sorted(opens.weekdays)]
    exceptions = sorted(set(row.days(columns.EXCEPT, lists=True))) if row.is_stated(columns.EXCEPT) else []
    for day in exceptions:
        if day.weekday() not in opens.weekdays:
            row.note(f"the exception {day} changes nothing: it is a {day:%A}")
    return {
        "weekdays": weekdays,
        "at": f"{LONG_AGO + opens.clock:%H:%M}",
        "timezone": _zone(row, opens),
        "hours": row.hours(columns.HOURS)[0]
        if _states_hours(row)
        else _weekly_hours(row, opens.weekdays, opens.clock),
        "from": first,
        "until": last,
        "except": exceptions or None,
    }


def _zone(row: Row, opens: TimeParts) -> str | None:
    try:
        if opens.utc_offset is not None:
            return zone_at(opens.utc_offset)
    except ValueError as error:
        row.fault(columns.OPENS, str(error))
    return row.zone(columns.TIMEZONE) if row.is_stated(columns.TIMEZONE) else row.table_zone(columns.OPENS)


def _weekly_hours(row: Row, weekdays: frozenset[int], opens: timedelta) -> float:
    closes = row.time_parts(columns.CLOSES)
    if closes.clock is None or closes.day or (closes.weekdays and len(closes.weekdays) + len(weekdays) > 2):
        row.fault(columns.CLOSES, "must be a time of day, or one weekday and a time, as the window repeats")
        return 0.0
    if not closes.weekdays:
        return ((closes.clock - opens) % _DAY or _DAY) / HOUR
    return ((min(closes.weekdays) - min(weekdays)) * _DAY + closes.clock - opens) % (7 * _DAY) / HOUR


def _check_exception(row: Row, series: str, written: str, weekdays: tuple[Weekday, ...]) -> None:
    try:
        day = date.fromisoformat(written)
    except ValueError:
        day = None
    if day is None or day.isoformat() != written:
        row.fault(columns.TRIP, f"must name the date of one sailing as in {quoted(series + '@2027-01-31')}")
    elif _WEEKDAYS[day.weekday()] not in weekdays:
        row.note(
            f"{day} is a {day:%A}, when {quoted(series)} does not sail: no week's trip is moved or cancelled"
        )
