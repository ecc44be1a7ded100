"""Reads a table of berth windows. A row is one trip, or a trip in every week."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import NamedTuple, get_args

from replanner.events import Weekday
from replanner.tables.cells.dates import TimeParts
from replanner.tables.cells.zones import zone_at
from replanner.tables.facts.message import Fact
from replanner.tables.plain.known_names import KnownNames
from replanner.tables.plain.routes import names_port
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


class Destinations(NamedTuple):
    """What a window may name to say where its trip goes."""

    routes: KnownNames
    installations: KnownNames
    ports: KnownNames
    may_be_none: bool
    """Whether it may call anywhere, and so needs neither a route nor stops."""


def find_stops_column(table: Table) -> None:
    header = table.header
    if header.has(columns.ROUTE) and header.key_of(columns.STOPS) not in columns.OWN_STOPS_HEADINGS:
        header.indexes.pop(columns.STOPS.name, None)
    if header.indexes.pop(columns.SAIL_HOURS.name, None) and header.has(columns.STOPS):
        advice = "its legs take their hours from the routes, or from positions"
        table.findings.notes.append(f"{table.location}: a window's sail_hours are not read: {advice}")


def find_timetable_columns(table: Table) -> None:
    """Beside a weekday and its time, `from` is the first date. Elsewhere it is when a window opens."""
    header = table.header
    if (weekday := header.weekday_column()) is None or not header.has(columns.OPENS):
        return
    opens, beside = header.indexes[columns.OPENS.name], heading_key(header.unmatched().get(weekday + 1, ""))
    is_from = heading_key(header.line.cells[opens[0]]) in columns.FIRST_DAY.fallback_headings
    if is_from and beside in (*columns.CLOCK_WORDS, "at"):
        header.indexes.update({columns.FIRST_DAY.name: opens, columns.OPENS.name: [weekday]})


def window_facts(rows: list[Row], destinations: Destinations) -> list[Fact]:
    named = rows_by_name(rows, columns.TRIP)
    facts = [fact for row in rows for fact in _window(row, destinations)]
    weekdays = {fact.data.trip: fact.data.weekdays for fact in facts if fact.type == "berth.repeated"}
    for name, row in named.items():
        series, _, day = name.rpartition("@")
        if series in weekdays:
            _check_exception(row, series, day, weekdays[series])
    return facts


def _window(row: Row, destinations: Destinations) -> Iterator[Fact]:
    trip = row.name(columns.TRIP)
    if status_of(row) in ("cancelled", "withdrawn"):
        # A cancelled row needs no date. With one, it is known which week's trip is meant.
        opens = (trial := row.quietly()).time(columns.OPENS, timedelta())
        for fact in validated_fact(row, WINDOWS, "berth.cancelled", trip=trip):
            yield fact._replace(time=opens if trial.is_valid else None)
        return
    may_wait = row.hours(columns.MAY_WAIT_HOURS)[0] if row.is_stated(columns.MAY_WAIT_HOURS) else 0.0
    fields = _route_and_stops(row, destinations) | {
        "trip": trip,
        "berth": row.name(columns.BERTH) if row.cell(columns.BERTH) else None,
        "may_wait_hours": may_wait or None,
    }
    if row.time_parts(columns.OPENS).day is None and (weekly := row.weekly_parts(columns.OPENS)).weekdays:
        yield from validated_fact(row, WINDOWS, "berth.repeated", **fields, **_timetable(row, weekly))
        return
    opens = row.time(columns.OPENS)
    yield from validated_fact(
        row, WINDOWS, "berth.scheduled", **fields, opens=opens, hours=_hours(row, opens)
    )


def _route_and_stops(row: Row, destinations: Destinations) -> dict[str, object]:
    stops = _stops(row, destinations) if row.is_stated(columns.STOPS) else None
    has_route = row.is_stated(columns.ROUTE) or row.cell(columns.ROUTE) in destinations.routes.known
    if not (has_route or stops or destinations.may_be_none):
        column = columns.ROUTE if row.table.header.has(columns.ROUTE) else columns.STOPS
        row.fault(column, "is empty: a window needs a route or stops, unless itineraries are 'free'")
    return {"route": destinations.routes.read(row, columns.ROUTE) if has_route else None, "stops": stops}


def _stops(row: Row, destinations: Destinations) -> tuple[str, ...]:
    """The list may begin and end with the port."""
    installations, ports = destinations.installations, destinations.ports
    whole = installations.spelling(row.name(columns.STOPS))
    names = [whole] if whole in installations.known else list(row.names(columns.STOPS))
    for end in (0, -1):
        is_port = names_port(names[end]) or ports.spelling(names[end]) in ports.known
        if is_port and len(names) > 1 and installations.spelling(names[end]) not in installations.known:
            del names[end]
    stops = tuple(installations.checked(name, row, columns.STOPS) for name in names)
    if len(set(stops)) < len(stops):
        row.fault(columns.STOPS, "names an installation twice")
    return stops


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
