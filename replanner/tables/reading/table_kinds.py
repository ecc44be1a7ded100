"""The four kinds of table: what each may be called, and its columns."""

from typing import NamedTuple

from replanner.tables.reading import columns
from replanner.tables.reading.columns import Column
from replanner.text.words import heading_keys


class TableKind(NamedTuple):
    name: str
    titles: tuple[str, ...]
    """What its file or its sheet may be called."""
    required: tuple[Column, ...]
    optional: tuple[Column, ...]

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.required + self.optional


ORDERS = TableKind(
    "orders",
    heading_keys("orders, requests, pedidos, requisições, ordre, ordrer, bestillinger"),
    (columns.ORDER, columns.INSTALLATION, columns.PRODUCT, columns.QUANTITY, columns.DUE),
    (columns.READY, columns.PRIORITY, columns.BACKLOAD, *columns.COSTS, columns.STATUS),
)
VESSELS = TableKind(
    "vessels",
    heading_keys(
        "vessels, fleet, ships, barcos, embarcações, frota, navios, fartøy, fartøyer, flåte, skip, båter"
    ),
    (columns.VESSEL,),
    (columns.ETA, columns.PRODUCT, columns.CAPACITY),
)
ROUTES = TableKind(
    "routes",
    heading_keys("routes, rotas, roteiros, ruter"),
    (columns.ROUTE, columns.STOPS, columns.SAIL_HOURS),
    (columns.SEQUENCE,),
)
WINDOWS = TableKind(
    "berth windows",
    heading_keys(
        "berth windows, windows, berths, trips, schedule, sailing schedule, janelas, janelas de atracação, "
        "viagens, programação, kaivinduer, turer, seilinger, seilingsplan, anløp"
    ),
    (columns.TRIP, columns.ROUTE, columns.OPENS),
    (columns.HOURS, columns.CLOSES, columns.BERTH, columns.STATUS, columns.STOPS, columns.SAIL_HOURS),
)
KINDS = (ORDERS, WINDOWS, ROUTES, VESSELS)
"""The kinds, in order of preference for a sheet that fits several."""

_COLUMNS = [column for kind in KINDS for column in kind.columns]
HEADINGS = frozenset(key for column in _COLUMNS for key in column.headings + column.fallback_headings)
