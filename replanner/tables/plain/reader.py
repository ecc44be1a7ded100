"""Reads whichever plain tables there are, against the configuration if there is one."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from replanner.settings import ProductSettings, RouteSettings, Settings
from replanner.tables.facts.message import Fact, Subject
from replanner.tables.findings import Findings
from replanner.tables.plain.closures import closure_facts
from replanner.tables.plain.installations import installation_facts
from replanner.tables.plain.known_names import KnownNames
from replanner.tables.plain.orders import note_mixed_units, order_facts
from replanner.tables.plain.products import implied_products
from replanner.tables.plain.routes import routes_in
from replanner.tables.plain.statuses import Status, note_unknown_statuses
from replanner.tables.plain.vessels import vessel_facts
from replanner.tables.plain.windows import find_timetable_columns, window_facts
from replanner.tables.reading import columns
from replanner.tables.reading.columns import Column
from replanner.tables.reading.row import Row, load_rows
from replanner.tables.reading.table import Table
from replanner.tables.reading.table_kinds import (
    CLOSURES,
    INSTALLATIONS,
    ORDERS,
    OUTAGES,
    ROUTES,
    VESSELS,
    WINDOWS,
    TableKind,
)

_SUBJECTS: dict[TableKind, Subject] = {
    ORDERS: "orders",
    VESSELS: "vessels",
    WINDOWS: "berth windows",
    ROUTES: "routes",
    INSTALLATIONS: "installations",
}
_CLOSURE_SUBJECTS: dict[Column, Subject] = {
    columns.BERTH: "closures",
    columns.INSTALLATION: "closures",
    columns.VESSEL: "outages",
}


class PlainTables(NamedTuple):
    """What was read from a set of plain tables."""

    holds: tuple[Subject, ...]
    """The kinds of table that were found."""
    facts: list[Fact]
    products: dict[str, ProductSettings]
    """The configured products, or else those that the tables imply."""

    @property
    def has_routes(self) -> bool:
        return any(fact.type == "route.defined" for fact in self.facts)

    @property
    def routes(self) -> dict[str, RouteSettings]:
        """The table's routes that a configuration can hold, which are those with hours."""
        defined = (fact.data for fact in self.facts if fact.type == "route.defined" and fact.data.sail_hours)
        return {each.route: RouteSettings(stops=each.stops, sail_hours=each.sail_hours) for each in defined}


class _Network(NamedTuple):
    facts: list[Fact]
    installations: KnownNames
    routes: KnownNames


def read_plain(
    tables: Mapping[TableKind, Table], settings: Settings, findings: Findings, *, whole_network: bool = True
) -> PlainTables:
    """Without `whole_network`, the daemon may know routes and installations that `settings` lack."""
    known = dict(settings.products) or implied_products(tables)
    if settings.products:
        products = KnownNames(known, "is not one of the configuration's [products]")
    else:
        products = KnownNames(known, "has no column among the vessels")
    for kind, table in tables.items():
        _note_statuses(kind, table)
    network = _network(tables, settings, products, whole_network)
    vessels = list(vessel_facts(tables[VESSELS], products)) if VESSELS in tables else []
    windows = window_facts(_rows(tables, WINDOWS, settings), network.routes)
    orders = list(order_facts(_rows(tables, ORDERS, settings), products, network.installations))
    # Vessels and berths may also have come as events, so a name that the tables lack is no fault.
    names = {
        columns.INSTALLATION: network.installations,
        columns.VESSEL: KnownNames((fact.data.vessel for fact in vessels), complete=False),
        columns.BERTH: KnownNames(
            filter(None, (vars(each.data).get("berth") for each in windows)), complete=False
        ),
    }
    closures = list(
        closure_facts(_rows(tables, CLOSURES, settings) + _rows(tables, OUTAGES, settings), names)
    )
    if ORDERS in tables:
        note_mixed_units(tables[ORDERS])
    findings.refuse_if_faulty()
    facts = [*network.facts, *vessels, *windows, *orders, *closures]
    return PlainTables(tuple(dict.fromkeys(_subjects(tables))), facts, known)


def _network(
    tables: Mapping[TableKind, Table], settings: Settings, products: KnownNames, is_whole: bool
) -> _Network:
    rows = _rows(tables, INSTALLATIONS, settings)
    registered = list(installation_facts(rows, products, settings))
    names = settings.installation_names.union(fact.data.installation for fact in registered)
    are_valid = all(row.is_valid for row in rows)
    placed = {name for name, installation in settings.installations.items() if installation.position}
    placed.update(fact.data.installation for fact in registered if vars(fact.data).get("position"))
    rows = _rows(tables, ROUTES, settings)
    routes = routes_in(rows, settings, KnownNames(names), placed if is_whole and are_valid else None)
    has_routes = ROUTES not in tables or bool(routes.stops)
    # If a route or an installation has a fault, orders for it must not be reported as on no route.
    all_read = are_valid and has_routes and len(routes.facts) == len(routes.stops)
    stops = sorted(names.union(*routes.stops.values())) if all_read else ()
    route_names = [*settings.routes, *routes.stops] if has_routes else ()
    return _Network(
        registered + routes.facts,
        KnownNames(stops, "is on no route", complete=is_whole),
        KnownNames(route_names, "is not one of the routes", complete=is_whole),
    )


def _rows(tables: Mapping[TableKind, Table], kind: TableKind, settings: Settings) -> list[Row]:
    if (table := tables.get(kind)) is None:
        return []
    required = kind.required
    if kind is WINDOWS:
        find_timetable_columns(table)
        required += () if table.header.has(columns.CLOSES) else (columns.HOURS,)
    elif kind is ROUTES and settings.ports and not table.header.misspelling_of(columns.SAIL_HOURS):
        required = (columns.ROUTE, columns.STOPS)
    table.note_misspelt(kind.optional + kind.further)
    return load_rows(table, required)


def _note_statuses(kind: TableKind, table: Table) -> None:
    if kind is ORDERS:
        understood: tuple[Status, ...] = ("cancelled", "delivered", "partly delivered", "returned")
        note_unknown_statuses(table, understood, "only cancelled or delivered ends one")
    elif kind in (VESSELS, ROUTES, INSTALLATIONS):
        note_unknown_statuses(table, ("withdrawn", "cancelled"), "only withdrawn takes one out")
    else:
        note_unknown_statuses(table, ("cancelled", "delivered", "withdrawn"), "only cancelled ends one")


def _subjects(tables: Mapping[TableKind, Table]) -> Iterator[Subject]:
    for kind, table in tables.items():
        if kind in _SUBJECTS:
            yield _SUBJECTS[kind]
        else:
            yield from (subject for column, subject in _CLOSURE_SUBJECTS.items() if table.header.has(column))
