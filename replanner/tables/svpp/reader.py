"""Reads the SVPP benchmark layout (Seimetz Chagas and Ferreira Filho, doi:10.5281/zenodo.5701329)."""

import math
from collections.abc import Collection, Mapping
from pathlib import Path

from replanner.errors import InputError
from replanner.model import Order, Problem, Product, Route, Trip, Vessel
from replanner.tables.conventions import Conventions
from replanner.tables.findings import Findings
from replanner.tables.reading import columns
from replanner.tables.reading.discovery import tables_at
from replanner.tables.reading.row import Row, load_rows, rows_by_name
from replanner.tables.reading.table import Table
from replanner.tables.reading.table_kinds import ORDERS, VESSELS, WINDOWS, TableKind
from replanner.text.words import listed, suggestion

# The instances state no handling rates. These reproduce the authors' published bounds and optima.
DECK_CARGO = Product(port_hours_per_unit=0.2, offshore_hours_per_unit=0.3)
LIQUID = Product(port_hours_per_unit=0.01, offshore_hours_per_unit=0.02)

_FILES = {ORDERS: "requests.csv", WINDOWS: "trips.csv", VESSELS: "vessels.csv"}
_REQUIRED = {
    ORDERS: (*ORDERS.required, *columns.COSTS),
    WINDOWS: (*WINDOWS.required, columns.HOURS, columns.STOPS, columns.SAIL_HOURS),
    VESSELS: (*VESSELS.required, columns.CAPACITY, columns.ETA),
}
_BEYOND_THE_LAYOUT = (*columns.VESSEL_TERMS, columns.MAY_WAIT_HOURS)
PLAIN_TABLES_ONLY = "for which the SVPP layout has no place: use plain tables, as `psvplan init` writes them"


def numbered_products(count: int) -> dict[str, Product]:
    """Product 0 is deck cargo, and the others are liquids."""
    return {str(number): LIQUID if number else DECK_CARGO for number in range(count)}


def read_svpp(folder: Path, conventions: Conventions | None = None) -> Problem:
    findings = Findings()
    tables = tables_at(folder, conventions or Conventions(), findings)
    if not is_svpp(tables) and not findings.faults:
        raise InputError(f"{folder} is not in the SVPP layout: `psvplan solve` reads plain tables too")
    return svpp_problem(folder, tables, findings)


def is_svpp(tables: Mapping[TableKind, Table]) -> bool:
    """Whether the tables are in the SVPP layout: trips list their own stops, or capacities are lists."""
    if WINDOWS in tables and tables[WINDOWS].header.has(columns.STOPS, columns.SAIL_HOURS, columns.HOURS):
        return VESSELS not in tables or tables[VESSELS].header.has(columns.CAPACITY)
    return VESSELS in tables and next(tables[VESSELS].cells_of(columns.CAPACITY), "").startswith("[")


def svpp_problem(folder: Path, tables: Mapping[TableKind, Table], findings: Findings) -> Problem:
    for kind, name in _FILES.items():
        if kind not in tables and not findings.faults:
            findings.fault(f"{folder} has no {name}")
    _note_what_is_not_read(tables, findings)
    rows = {kind: load_rows(table, _REQUIRED[kind]) for kind, table in tables.items() if kind in _FILES}
    trip_rows = rows.get(WINDOWS, [])
    vessels, routes = _fleet(rows.get(VESSELS, [])), _routes(trip_rows)
    trips = {name: _trip(name, row) for name, row in rows_by_name(trip_rows, columns.TRIP).items()}
    products = numbered_products(max((len(vessel.capacity) for vessel in vessels.values()), default=0))
    stops = {stop for route in routes.values() for stop in route.stops}
    orders = {}
    for name, row in rows_by_name(rows.get(ORDERS, []), columns.ORDER).items():
        order = orders[name] = _order(name, row)
        if not vessels and order.product.isdecimal():
            products.setdefault(order.product, DECK_CARGO if order.product == "0" else LIQUID)
        _check_names(row, order, products, stops)
    findings.refuse_if_faulty()
    return Problem(products, routes, trips, vessels, orders)


def _note_what_is_not_read(tables: Mapping[TableKind, Table], findings: Findings) -> None:
    for kind, table in tables.items():
        if kind not in _FILES:
            findings.notes.append(f"not read: {table.location}, {PLAIN_TABLES_ONLY}")
        elif unread := [column.name for column in _BEYOND_THE_LAYOUT if table.header.has(column)]:
            findings.notes.append(f"not read: {listed(unread)} in {table.location}, {PLAIN_TABLES_ONLY}")


def _order(name: str, row: Row) -> Order:
    return Order(
        id=name,
        installation=row.name(columns.INSTALLATION),
        product=row.name(columns.PRODUCT),
        quantity=row.number(columns.QUANTITY),
        due=row.number(columns.DUE, least=-math.inf),
        refuse_cost=row.number(columns.REFUSE_COST),
        delay_cost=row.number(columns.DELAY_COST),
    )


def _check_names(row: Row, order: Order, products: Collection[str], stops: Collection[str]) -> None:
    if order.product not in products:
        row.fault(columns.PRODUCT, f"is not one of the products {listed(products)}")
    if stops and order.installation not in stops:
        row.fault(columns.INSTALLATION, f"is on no route{suggestion(order.installation, stops)}")


def _trip(name: str, row: Row) -> Trip:
    opens = row.number(columns.OPENS, least=-math.inf)
    return Trip(name, row.name(columns.ROUTE), opens, row.number(columns.HOURS))


def _routes(rows: list[Row]) -> dict[str, Route]:
    routes: dict[str, Route] = {}
    for row in rows:
        # Some published instances have a leg of negative hours, and their known costs count it.
        route = Route(row.names(columns.STOPS), row.numbers(columns.SAIL_HOURS, least=-math.inf))
        if len(set(route.stops)) < len(route.stops):
            row.fault(columns.STOPS, "names a client twice")
        if len(route.sail_hours) != len(route.stops) + 1:
            row.fault(columns.SAIL_HOURS, "must have one more entry than clients")
        if row.is_valid and routes.setdefault(row.name(columns.ROUTE), route) != route:
            row.fault(columns.ROUTE, "has other clients or sailing times in an earlier row")
    # If a route has a fault, orders for its clients must not be reported as on no route.
    return routes if all(row.is_valid for row in rows) else {}


def _fleet(rows: list[Row]) -> dict[str, Vessel]:
    """The vessels. The layout lists the whole fleet once for each trip that a vessel may sail."""
    listing = [(row.numbers(columns.CAPACITY), row.number(columns.ETA, least=-math.inf)) for row in rows]
    for row, (capacity, _) in zip(rows, listing, strict=True):
        if len(capacity) != len(listing[0][0]):
            row.fault(columns.CAPACITY, f"must have {len(listing[0][0])} entries, as in the first row")
    names = {row.name(columns.VESSEL) for row in rows}
    if not rows or not all(row.is_valid for row in rows):
        return {}
    # The published files number every row anew. Where ids repeat, they say how many copies there are.
    repeats = len(rows) // len(names)
    counts = [repeats] if repeats > 1 else (n for n in range(2, len(rows) + 1) if not len(rows) % n)
    copies = next((n for n in counts if listing[: len(rows) // n] * n == listing), None)
    if copies is None:
        rows[0].table.findings.fault(
            f"{rows[0].table.location}: the second half of the rows must repeat the first, "
            "once more for each further trip that a vessel may sail"
        )
        return {}
    fleet = zip(rows_by_name(rows[: len(rows) // copies], columns.VESSEL), listing, strict=False)
    return {
        name: Vessel(name, {str(n): units for n, units in enumerate(capacity)}, eta, copies)
        for name, (capacity, eta) in fleet
    }
