"""Reads whichever plain tables there are, against the configuration if there is one."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import NamedTuple

from replanner.settings import ProductSettings, RouteSettings, Settings
from replanner.tables.facts.message import Fact, Subject
from replanner.tables.findings import Findings
from replanner.tables.plain.closures import closure_facts
from replanner.tables.plain.installations import installation_facts
from replanner.tables.plain.known_names import KnownNames
from replanner.tables.plain.money_notes import money_notes
from replanner.tables.plain.orders import note_mixed_units, order_facts
from replanner.tables.plain.positions import check_positions, placed_installations
from replanner.tables.plain.products import implied_products
from replanner.tables.plain.routes import routes_in
from replanner.tables.plain.statuses import Status, note_unknown_statuses
from replanner.tables.plain.vessels import vessel_facts
from replanner.tables.plain.windows import (
    Destinations,
    find_stops_column,
    find_timetable_columns,
    window_facts,
)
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

    def lacks_routes(self, settings: Settings) -> bool:
        """Whether none is known, and a plan needs some. Windows that name no route need none."""
        windows = [fact.data for fact in self.facts if fact.type in ("berth.scheduled", "berth.repeated")]
        needed = any(each.route for each in windows) if windows else settings.planning.itineraries != "free"
        return needed and not (self.has_routes or settings.routes)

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
    # A sender over Kafka may not know how the daemon plans.
    is_unknown = not whole_network and "itineraries" not in settings.planning.model_fields_set
    may_be_free = is_unknown or settings.planning.itineraries == "free"
    # Each is loaded when its turn comes, so that a table's faults are told together.
    rows = cache(lambda kind: _rows(tables, kind, settings, may_be_free))
    network = _network(rows, settings, products, ROUTES in tables, whole_network)
    vessels = list(vessel_facts(tables[VESSELS], products)) if VESSELS in tables else []
    destinations = Destinations(
        network.routes, network.installations, KnownNames(settings.ports), may_be_free
    )
    windows = window_facts(rows(WINDOWS), destinations)
    orders = list(order_facts(rows(ORDERS), products, network.installations))
    # Vessels and berths may also have come as events, so a name that the tables lack is no fault.
    names = {
        columns.INSTALLATION: network.installations,
        columns.VESSEL: KnownNames((fact.data.vessel for fact in vessels), complete=False),
        columns.BERTH: KnownNames(
            filter(None, (vars(each.data).get("berth") for each in windows)), complete=False
        ),
    }
    closures = list(closure_facts(rows(CLOSURES) + rows(OUTAGES), names))
    if ORDERS in tables:
        note_mixed_units(tables[ORDERS])
    facts = [*network.facts, *vessels, *windows, *orders, *closures]
    # A position that has a fault must not be reported as missing too.
    if all(row.is_valid for row in rows(INSTALLATIONS)):
        by_place = {row.where: row for kind in (ROUTES, WINDOWS, ORDERS) for row in rows(kind)}
        check_positions(facts, by_place, settings, is_sure=whole_network)
    findings.refuse_if_faulty()
    findings.notes += money_notes(facts, settings.model_copy(update={"products": known}))
    return PlainTables(tuple(dict.fromkeys(_subjects(tables))), facts, known)


def _network(
    rows: Callable[[TableKind], list[Row]],
    settings: Settings,
    products: KnownNames,
    has_route_table: bool,
    is_whole: bool,
) -> _Network:
    registered = list(installation_facts(rows(INSTALLATIONS), products, settings))
    names = settings.installation_names.union(fact.data.installation for fact in registered)
    are_valid = all(row.is_valid for row in rows(INSTALLATIONS))
    placed = placed_installations(registered, settings) if is_whole and are_valid else None
    routes = routes_in(rows(ROUTES), settings, KnownNames(names), placed)
    has_routes = not has_route_table or bool(routes.stops)
    # If a route or an installation has a fault, orders for it must not be reported as on no route.
    all_read = are_valid and has_routes and len(routes.facts) == len(routes.stops)
    stops = sorted(names.union(*routes.stops.values())) if all_read else ()
    route_names = [*settings.routes, *routes.stops] if has_routes else ()
    return _Network(
        registered + routes.facts,
        KnownNames(
            stops, "is on no route" if route_names else "is not one of the installations", complete=is_whole
        ),
        KnownNames(route_names, "is not one of the routes", complete=is_whole),
    )


def _rows(
    tables: Mapping[TableKind, Table], kind: TableKind, settings: Settings, may_be_free: bool
) -> list[Row]:
    if (table := tables.get(kind)) is None:
        return []
    required = kind.required
    if kind is WINDOWS:
        find_timetable_columns(table)
        find_stops_column(table)
        if (may_be_free or table.header.has(columns.STOPS)) and not table.header.misspelling_of(
            columns.ROUTE
        ):
            required = (columns.TRIP, columns.OPENS)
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
