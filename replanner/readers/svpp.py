"""Reads the SVPP benchmark layout (Seimetz Chagas and Ferreira Filho, doi:10.5281/zenodo.5701329)."""

from collections.abc import Iterable
from pathlib import Path
from typing import TypeVar

from replanner.errors import InputError
from replanner.problem import Order, Problem, Product, Route, Trip, Vessel
from replanner.readers.table import Row, read_table

# The instances state no handling rates. These reproduce the authors' published bounds and optima.
DECK_CARGO = Product(port_hours_per_unit=0.2, offshore_hours_per_unit=0.3)
LIQUID = Product(port_hours_per_unit=0.01, offshore_hours_per_unit=0.02)

ORDER_COLUMNS = ("request", "product", "quantity", "client", "duedate", "refuse cost", "delay cost")
TRIP_COLUMNS = ("trip", "route", "clients", "sailling times", "berth start", "berth time")
VESSEL_COLUMNS = ("vessel", "capacity", "eta")

_Entity = TypeVar("_Entity", Order, Trip, Vessel)


def numbered_products(count: int) -> dict[str, Product]:
    """Product 0 is deck cargo, and the others are liquids."""
    return {str(number): LIQUID if number else DECK_CARGO for number in range(count)}


def read_svpp(folder: Path) -> Problem:
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder")
    order_rows = read_table(folder / "requests.csv", ORDER_COLUMNS)
    trip_rows = read_table(folder / "trips.csv", TRIP_COLUMNS)
    vessel_rows = read_table(folder / "vessels.csv", VESSEL_COLUMNS)
    vessels = _fleet(vessel_rows)
    routes = _routes(trip_rows)
    orders = _by_id("request", ((row, _order(row)) for row in order_rows))
    products = numbered_products(max((len(vessel.capacity) for vessel in vessels.values()), default=0))
    stops = {stop for route in routes.values() for stop in route.stops}
    for row, order in zip(order_rows, orders.values(), strict=True):
        if not vessels and order.product.isdecimal():
            products.setdefault(order.product, DECK_CARGO if order.product == "0" else LIQUID)
        if order.product not in products:
            raise row.error("product", f"is not one of the products {', '.join(products)}")
        if routes and order.installation not in stops:
            raise row.error("client", "is on no route")
    trips = _by_id("trip", ((row, _trip(row)) for row in trip_rows))
    return Problem(products, routes, trips, vessels, orders)


def _order(row: Row) -> Order:
    return Order(
        id=row.text("request"),
        installation=row.text("client"),
        product=row.text("product"),
        quantity=row.amount("quantity"),
        due=row.number("duedate"),
        refuse_cost=row.amount("refuse cost"),
        delay_cost=row.amount("delay cost"),
    )


def _trip(row: Row) -> Trip:
    return Trip(row.text("trip"), row.text("route"), row.number("berth start"), row.amount("berth time"))


def _routes(rows: list[Row]) -> dict[str, Route]:
    routes: dict[str, Route] = {}
    for row in rows:
        # Some published instances have a leg of negative hours, and their known costs count it.
        route = Route(row.texts("clients"), row.numbers("sailling times"))
        if len(set(route.stops)) < len(route.stops):
            raise row.error("clients", "names a client twice")
        if len(route.sail_hours) != len(route.stops) + 1:
            raise row.error("sailling times", "must have one more entry than clients")
        if routes.setdefault(row.text("route"), route) != route:
            raise row.error("route", "has other clients or sailing times in an earlier row")
    return routes


def _fleet(rows: list[Row]) -> dict[str, Vessel]:
    """The layout lists the whole fleet once for each trip that a vessel may sail: twice, as published."""
    listed = [(row.amounts("capacity"), row.number("eta")) for row in rows]
    for row, (capacity, _) in zip(rows, listed, strict=True):
        if len(capacity) != len(listed[0][0]):
            raise row.error("capacity", f"must have {len(listed[0][0])} entries, as in the first row")
    if not rows:
        return {}
    # The published files number every row anew. Where ids repeat, they say how many copies there are.
    repeats = len(rows) // len({row.text("vessel") for row in rows})
    counts = [repeats] if repeats > 1 else range(2, len(rows) + 1)
    copies = next((n for n in counts if listed[: len(rows) // n] * n == listed), None)
    if copies is None:
        raise InputError(
            f"{rows[0].path}: the second half of the rows must repeat the first, "
            "once more for each further trip that a vessel may sail"
        )
    fleet = (
        (row, Vessel(row.text("vessel"), {str(n): units for n, units in enumerate(capacity)}, eta, copies))
        for row, (capacity, eta) in zip(rows[: len(rows) // copies], listed, strict=False)
    )
    return _by_id("vessel", fleet)


def _by_id(column: str, entities: Iterable[tuple[Row, _Entity]]) -> dict[str, _Entity]:
    found: dict[str, _Entity] = {}
    for row, entity in entities:
        if found.setdefault(entity.id, entity) is not entity:
            raise row.error(column, "is in an earlier row too")
    return found
