"""The kinds of table: what each may be called, and its columns."""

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
    further: tuple[Column, ...] = ()
    """Optional too, but no sign that a sheet is of this kind."""

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.required + self.optional + self.further

    @property
    def telling_columns(self) -> tuple[Column, ...]:
        return self.required + self.optional


ORDERS = TableKind(
    "orders",
    heading_keys("orders, requests, pedidos, requisições, ordre, ordrer, bestillinger"),
    (columns.ORDER, columns.INSTALLATION, columns.PRODUCT, columns.QUANTITY, columns.DUE),
    (columns.READY, columns.PRIORITY, columns.BACKLOAD, *columns.COSTS, columns.STATUS),
    (columns.DELIVERED, columns.DELIVERED_AT, columns.DELIVERED_QUANTITY, columns.RETURNED),
)
VESSELS = TableKind(
    "vessels",
    heading_keys(
        "vessels, fleet, ships, barcos, embarcações, frota, navios, fartøy, fartøyer, flåte, skip, båter"
    ),
    (columns.VESSEL,),
    (columns.ETA, columns.PRODUCT, columns.CAPACITY),
    (columns.MMSI, columns.STATUS, *columns.VESSEL_TERMS),
)
ROUTES = TableKind(
    "routes",
    heading_keys("routes, rotas, roteiros, ruter"),
    (columns.ROUTE, columns.STOPS, columns.SAIL_HOURS),
    (columns.SEQUENCE,),
    (columns.STATUS,),
)
WINDOWS = TableKind(
    "berth windows",
    heading_keys(
        "berth windows, windows, berths, trips, schedule, sailing schedule, janelas, janelas de atracação, "
        "viagens, programação, kaivinduer, turer, seilinger, seilingsplan, anløp"
    ),
    (columns.TRIP, columns.ROUTE, columns.OPENS),
    (columns.HOURS, columns.CLOSES, columns.BERTH, columns.STATUS, columns.STOPS, columns.SAIL_HOURS),
    (columns.FIRST_DAY, columns.LAST_DAY, columns.EXCEPT, columns.TIMEZONE, columns.MAY_WAIT_HOURS),
)
INSTALLATIONS = TableKind(
    "installations",
    heading_keys(
        "installations, platforms, instalações, plataformas, installasjoner, innretninger, plattformer"
    ),
    (columns.INSTALLATION_NAME,),
    (columns.LATITUDE, columns.LONGITUDE, columns.POSITION, columns.OPEN_HOURS, columns.TIMEZONE),
    (
        *(columns.WORK_STARTS, columns.WORK_ENDS, columns.STATUS, columns.PRODUCT, columns.OFFSHORE_RATE),
        *(columns.CAPACITY, columns.REORDER_POINT, columns.USE_PER_DAY, columns.CALL_HOURS),
    ),
)
CLOSURES = TableKind(
    "closures",
    heading_keys("closures, closings, interdições, fechamentos, bloqueios, stenginger, stengninger"),
    (columns.FROM, columns.UNTIL),
    (columns.BERTH, columns.INSTALLATION, columns.VESSEL),
    (columns.STATUS,),
)
OUTAGES = CLOSURES._replace(
    name="outages",
    titles=heading_keys(
        "outages, dockings, indisponibilidades, docagens, driftsstans, dokkinger, verkstedopphold"
    ),
)
MAIN_KINDS = (ORDERS, WINDOWS, ROUTES, VESSELS)
"""What a plan needs, in order of preference for a sheet that fits several."""
SIDE_KINDS = (INSTALLATIONS, CLOSURES, OUTAGES)
KINDS = MAIN_KINDS + SIDE_KINDS

_COLUMNS = [column for kind in KINDS for column in kind.columns]
HEADINGS = frozenset(key for column in _COLUMNS for key in column.headings + column.fallback_headings)
