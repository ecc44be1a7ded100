"""The four kinds of table: what each may be called, and its columns."""

from typing import NamedTuple

from replanner.readers import columns
from replanner.readers.columns import Column
from replanner.words import heading_keys


class Kind(NamedTuple):
    name: str
    titles: tuple[str, ...]
    """Of its file or its sheet."""
    required: tuple[Column, ...]
    optional: tuple[Column, ...]

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.required + self.optional


ORDERS = Kind(
    "orders",
    heading_keys("orders, requests, pedidos, requisições, ordre, ordrer, bestillinger"),
    (columns.ORDER, columns.INSTALLATION, columns.PRODUCT, columns.QUANTITY, columns.DUE),
    (
        columns.READY,
        columns.PRIORITY,
        columns.BACKLOAD,
        columns.REFUSE_COST,
        columns.DELAY_COST,
        columns.STATUS,
    ),
)
VESSELS = Kind(
    "vessels",
    heading_keys(
        "vessels, fleet, ships, barcos, embarcações, frota, navios, fartøy, fartøyer, flåte, skip, båter"
    ),
    (columns.VESSEL,),
    (columns.ETA, columns.PRODUCT, columns.CAPACITY),
)
ROUTES = Kind(
    "routes",
    heading_keys("routes, rotas, roteiros, ruter"),
    (columns.ROUTE, columns.STOPS, columns.SAIL_HOURS),
    (columns.SEQUENCE,),
)
WINDOWS = Kind(
    "berth windows",
    heading_keys(
        "berth windows, windows, berths, trips, schedule, sailing schedule, janelas, janelas de atracação, "
        "viagens, programação, kaivinduer, turer, seilinger, seilingsplan, anløp"
    ),
    (columns.TRIP, columns.ROUTE, columns.OPENS),
    (columns.HOURS, columns.CLOSES, columns.BERTH, columns.STATUS, columns.STOPS, columns.SAIL_HOURS),
)
KINDS = (ORDERS, WINDOWS, ROUTES, VESSELS)
"""A sheet that would do as several is the first of them."""

HEADINGS = frozenset(
    heading
    for kind in KINDS
    for column in kind.columns
    for heading in column.headings + column.vague_headings
)
