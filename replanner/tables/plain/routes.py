"""Reads a table of routes: a row to each leg, or a row to each route with its stops and hours as lists."""

from collections.abc import Container, Iterator
from typing import NamedTuple

from replanner.settings import LONGEST_LABEL, Settings
from replanner.tables.facts.message import Fact
from replanner.tables.plain.known_names import KnownNames
from replanner.tables.plain.row_facts import validated_fact
from replanner.tables.plain.statuses import is_withdrawn
from replanner.tables.reading import columns
from replanner.tables.reading.row import Row
from replanner.tables.reading.table_kinds import ROUTES
from replanner.text.words import quoted, words_of

_PORT_WORDS = frozenset({"port", "porto", "base", "havn", "harbour", "harbor", "return", "retorno", "retur"})


class Routes(NamedTuple):
    facts: list[Fact]
    """One for each route that has no fault."""
    stops: dict[str, tuple[str, ...]]
    """By route, withdrawn and faulty ones too."""


def routes_in(
    rows: list[Row], settings: Settings, installations: KnownNames, placed: Container[str] | None
) -> Routes:
    """Names get their known spelling. `placed` are the installations with a position, if all are known."""
    known, legs = KnownNames(settings.routes), dict[str, list[Row]]()
    name = ""
    for row in rows:
        # Only the first of some merged cells has the name.
        if row.cell(columns.ROUTE) or not name:
            name = known.spelling(row.name(columns.ROUTE))
        if len(name) > LONGEST_LABEL:
            row.fault(columns.ROUTE, f"must have at most {LONGEST_LABEL} characters")
        legs.setdefault(name, []).append(row)
    routes = Routes([], {})
    for name, own in legs.items():
        withdrawn = is_withdrawn(own)
        ordered = _in_sailing_order([row.quietly() for row in own] if withdrawn else own)
        has_hours = not settings.ports or any(row.is_stated(columns.SAIL_HOURS) for row in own)
        stops, hours = _legs(ordered) if has_hours else (_stops_alone(ordered, installations), None)
        stops = routes.stops[name] = tuple(map(installations.spelling, stops))
        if withdrawn:
            routes.facts.extend(validated_fact(own[0], ROUTES, "route.withdrawn", route=name))
        elif all(row.is_valid for row in own):
            routes.facts.extend(_definition(own[0], name, stops, hours, placed))
    return routes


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


def _legs(rows: list[Row]) -> tuple[tuple[str, ...], tuple[float, ...]]:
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
    return stops, hours


def _stops_alone(rows: list[Row], installations: KnownNames) -> tuple[str, ...]:
    """With no hours to give, the rows for the port may be left out."""
    if len(rows) == 1:
        return rows[0].names(columns.STOPS)
    ends = (row for row in (rows[0], rows[-1]) if row.cell(columns.STOPS) not in installations.known)
    ports = list(filter(_is_port, ends))
    return tuple(row.name(columns.STOPS) for row in rows if row not in ports)


def _definition(
    row: Row,
    name: str,
    stops: tuple[str, ...],
    hours: tuple[float, ...] | None,
    placed: Container[str] | None,
) -> Iterator[Fact]:
    for stop in stops:
        if len(stop) > LONGEST_LABEL:
            row.fault(columns.ROUTE, f"has a stop with a name of over {LONGEST_LABEL} characters")
        elif hours is None and placed is not None and stop not in placed:
            row.fault(columns.ROUTE, f"has no sail_hours, and its stop {quoted(stop)} has no position")
    yield from validated_fact(row, ROUTES, "route.defined", route=name, stops=stops, sail_hours=hours)


def _is_port(row: Row) -> bool:
    return names_port(row.cell(columns.STOPS))


def names_port(cell: str) -> bool:
    return not cell or bool(_PORT_WORDS.intersection(words_of(cell)))
