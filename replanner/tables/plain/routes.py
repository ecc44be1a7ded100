"""Reads a table of routes: a row to each leg, or a row to each route with its stops and hours as lists."""

from pydantic import ValidationError

from replanner.settings import LONGEST_LABEL, RouteSettings, Settings
from replanner.tables.plain.known_names import KnownNames
from replanner.tables.reading import columns
from replanner.tables.reading.row import Row
from replanner.text.validation_errors import worded
from replanner.text.words import words_of

_PORT_WORDS = frozenset({"port", "porto", "base", "havn", "harbour", "harbor", "return", "retorno", "retur"})


def routes_in(rows: list[Row], settings: Settings) -> dict[str, RouteSettings | None]:
    """The routes by name, with None for one that has a fault. Names get their configured spelling."""
    configured, installations = KnownNames(settings.routes, ""), KnownNames(settings.installation_names, "")
    legs: dict[str, list[Row]] = {}
    name = ""
    for row in rows:
        # Only the first of some merged cells has the name.
        if row.cell(columns.ROUTE) or not name:
            name = configured.spelling(written := row.name(columns.ROUTE)) or written
        if len(name) > LONGEST_LABEL:
            row.fault(columns.ROUTE, f"must have at most {LONGEST_LABEL} characters")
        legs.setdefault(name, []).append(row)
    return {name: _route(_in_sailing_order(own), installations) for name, own in legs.items()}


def _in_sailing_order(rows: list[Row]) -> list[Row]:
    if len(rows) == 1 or not any(row.cell(columns.SEQUENCE) for row in rows):
        return rows
    numbered: dict[float, Row] = {}
    for row in rows:
        is_way_back = not row.cell(columns.SEQUENCE) and _is_port(row)
        number = float("inf") if is_way_back else row.number(columns.SEQUENCE)
        if (first := numbered.setdefault(number, row)) is not row:
            row.fault(columns.SEQUENCE, f"is in row {first.line.number} too, for the same route")
    return [numbered[number] for number in sorted(numbered)] if all(row.is_valid for row in rows) else rows


def _route(rows: list[Row], installations: KnownNames) -> RouteSettings | None:
    if len(rows) > 1 and _is_port(rows[0]) and rows[0].cell(columns.SAIL_HOURS) in ("", "0"):
        rows = rows[1:]
    if len(rows) == 1:
        stops, hours = rows[0].names(columns.STOPS), rows[0].hours(columns.SAIL_HOURS, lists=True)
        if len(hours) != len(stops) + 1:
            fault = f"must be {len(stops) + 1} legs: one to each stop, and one back to port"
            rows[0].fault(columns.SAIL_HOURS, fault)
    else:
        stops = tuple(row.name(columns.STOPS) for row in rows[:-1])
        hours = tuple(row.hours(columns.SAIL_HOURS)[0] for row in rows)
        if not _is_port(rows[-1]):
            rows[-1].fault(columns.STOPS, "ends the route: its last row must be the way back, to 'port'")
    if not all(row.is_valid for row in rows):
        return None
    stops = tuple(installations.spelling(stop) or stop for stop in stops)
    try:
        return RouteSettings(stops=stops, sail_hours=hours)
    except ValidationError as error:
        rows[0].fault(columns.ROUTE, f"is no route: {worded(error.errors()[0])}")
        return None


def _is_port(row: Row) -> bool:
    cell = row.cell(columns.STOPS)
    return not cell or bool(_PORT_WORDS.intersection(words_of(cell)))
