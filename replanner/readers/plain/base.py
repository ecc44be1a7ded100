"""Reads whichever plain tables there are, against the configuration if there is one."""

from collections.abc import Mapping
from typing import NamedTuple

from replanner.readers import columns
from replanner.readers.findings import Findings
from replanner.readers.kinds import ORDERS, ROUTES, VESSELS, WINDOWS, Kind
from replanner.readers.plain.facts import note_strange_statuses
from replanner.readers.plain.names import Names
from replanner.readers.plain.orders import note_mixed_units, order_facts
from replanner.readers.plain.products import implied_products
from replanner.readers.plain.routes import routes_in
from replanner.readers.plain.vessels import vessel_facts
from replanner.readers.plain.windows import window_facts
from replanner.readers.row import Row, rows_of
from replanner.readers.table import Table
from replanner.rolling.sent_table import Fact, Subject
from replanner.rolling.settings import ProductSettings, RouteSettings, Settings

_SUBJECTS: dict[Kind, Subject] = {ORDERS: "orders", VESSELS: "vessels", WINDOWS: "berth windows"}


class PlainTables(NamedTuple):
    holds: tuple[Subject, ...]
    facts: list[Fact]
    routes: dict[str, RouteSettings]
    """Those of the table alone."""
    products: dict[str, ProductSettings]
    """Those configured, or else those that the tables imply."""


def read_plain(tables: Mapping[Kind, Table], settings: Settings, findings: Findings) -> PlainTables:
    known = dict(settings.products) or implied_products(tables)
    products = Names(
        known,
        "is not one of the configuration's [products]"
        if settings.products
        else "has no column among the vessels",
    )
    routes = routes_in(
        _rows(tables, ROUTES), Names(settings.routes, ""), Names(settings.installation_names, "")
    )
    sound = {name: route for name, route in routes.items() if route}
    # With a route unread, its stops would seem to be on none.
    all_read = len(sound) == len(routes) and (ROUTES not in tables or bool(routes))
    stops = settings.installation_names.union(*(route.stops for route in sound.values())) if all_read else ()
    route_names = [*settings.routes, *routes] if routes or ROUTES not in tables else ()
    facts = [
        *(vessel_facts(tables[VESSELS], products) if VESSELS in tables else ()),
        *window_facts(_rows(tables, WINDOWS), Names(route_names, "is not one of the routes")),
        *order_facts(_rows(tables, ORDERS), products, Names(sorted(stops), "is on no route")),
    ]
    if ORDERS in tables:
        note_mixed_units(tables[ORDERS])
    findings.refuse_if_faulty()
    holds = tuple(subject for kind, subject in _SUBJECTS.items() if kind in tables)
    return PlainTables(holds, facts, sound, known)


def _rows(tables: Mapping[Kind, Table], kind: Kind) -> list[Row]:
    if (table := tables.get(kind)) is None:
        return []
    lacks_length = kind is WINDOWS and not table.header.has(columns.CLOSES)
    table.note_misspelt(kind.optional)
    note_strange_statuses(table)
    return rows_of(table) if table.open((*kind.required, *[columns.HOURS] * lacks_length)) else []
