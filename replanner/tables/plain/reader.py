"""Reads whichever plain tables there are, against the configuration if there is one."""

from collections.abc import Mapping
from typing import NamedTuple

from replanner.settings import ProductSettings, RouteSettings, Settings
from replanner.tables.facts.message import Fact, Subject
from replanner.tables.findings import Findings
from replanner.tables.plain.known_names import KnownNames
from replanner.tables.plain.orders import note_mixed_units, order_facts
from replanner.tables.plain.products import implied_products
from replanner.tables.plain.routes import routes_in
from replanner.tables.plain.row_facts import note_unknown_statuses
from replanner.tables.plain.vessels import vessel_facts
from replanner.tables.plain.windows import window_facts
from replanner.tables.reading import columns
from replanner.tables.reading.row import Row, load_rows
from replanner.tables.reading.table import Table
from replanner.tables.reading.table_kinds import ORDERS, ROUTES, VESSELS, WINDOWS, TableKind

_SUBJECTS: dict[TableKind, Subject] = {ORDERS: "orders", VESSELS: "vessels", WINDOWS: "berth windows"}


class PlainTables(NamedTuple):
    """What was read from a set of plain tables."""

    holds: tuple[Subject, ...]
    """The kinds of table that were found."""
    facts: list[Fact]
    routes: dict[str, RouteSettings]
    """The routes in the table, without the configuration's."""
    products: dict[str, ProductSettings]
    """The configured products, or else those that the tables imply."""


def read_plain(tables: Mapping[TableKind, Table], settings: Settings, findings: Findings) -> PlainTables:
    known = dict(settings.products) or implied_products(tables)
    if settings.products:
        products = KnownNames(known, "is not one of the configuration's [products]")
    else:
        products = KnownNames(known, "has no column among the vessels")
    routes = routes_in(_rows(tables, ROUTES), settings)
    valid = {name: route for name, route in routes.items() if route}
    # If a route has a fault, orders for its stops must not be reported as on no route.
    all_read = len(valid) == len(routes) and (ROUTES not in tables or bool(routes))
    stops = settings.installation_names.union(*(route.stops for route in valid.values())) if all_read else ()
    route_names = [*settings.routes, *routes] if routes or ROUTES not in tables else ()
    facts = [
        *(vessel_facts(tables[VESSELS], products) if VESSELS in tables else ()),
        *window_facts(_rows(tables, WINDOWS), KnownNames(route_names, "is not one of the routes")),
        *order_facts(_rows(tables, ORDERS), products, KnownNames(sorted(stops), "is on no route")),
    ]
    if ORDERS in tables:
        note_mixed_units(tables[ORDERS])
    findings.refuse_if_faulty()
    holds = tuple(subject for kind, subject in _SUBJECTS.items() if kind in tables)
    return PlainTables(holds, facts, valid, known)


def _rows(tables: Mapping[TableKind, Table], kind: TableKind) -> list[Row]:
    if (table := tables.get(kind)) is None:
        return []
    lacks_length = kind is WINDOWS and not table.header.has(columns.CLOSES)
    table.note_misspelt(kind.optional)
    note_unknown_statuses(table)
    return load_rows(table, (*kind.required, columns.HOURS) if lacks_length else kind.required)
