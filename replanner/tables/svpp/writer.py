"""Writes a generated problem in the SVPP layout."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from replanner.errors import InputError
from replanner.files.writing import create_files
from replanner.model import Problem, Rule

PUBLISHED_TRIPS_PER_VESSEL = 2
ORDER_HEADER = ("request", "product", "quantity", "client", "cluster", "duedate", "refuse cost", "delay cost")
TRIP_HEADER = ("trip", "route", "clients", "sailling times", "berth start", "berth time")
VESSEL_HEADER = ("vessel", "capacity", "eta")

_Row = Sequence[str | float]


def write_svpp(problem: Problem, folder: Path) -> None:
    """Write the three files. None is overwritten.

    The layout holds only what `generate` makes: numbered names, and one limit on every vessel's trips.
    """
    if beyond := sorted(rule.value for rule in problem.rules - {Rule.TRIP_LIMITS}):
        raise InputError(f"the SVPP layout cannot state {', or '.join(beyond)}")
    tables = {
        folder / "requests.csv": (ORDER_HEADER, _orders(problem)),
        folder / "trips.csv": (TRIP_HEADER, _trips(problem)),
        folder / "vessels.csv": (VESSEL_HEADER, _vessels(problem)),
    }
    create_files({path: _file([header, *rows]) for path, (header, rows) in tables.items()})


def _file(rows: list[_Row]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode()


def _orders(problem: Problem) -> Iterator[_Row]:
    for order in problem.orders.values():
        route = problem.trips_calling_at(order.installation)[0].route
        costs = order.refuse_cost, order.delay_cost
        yield order.id, order.product, order.quantity, order.installation, route, order.due, *costs


def _trips(problem: Problem) -> Iterator[_Row]:
    for trip in problem.trips.values():
        route = problem.routes[trip.route]
        yield trip.id, trip.route, _list(route.stops), _list(route.sail_hours), trip.opens, trip.berth_hours


def _vessels(problem: Problem) -> Iterator[_Row]:
    """The fleet, once for each trip that a vessel may sail.

    As published, a vessel's second row has a number of its own. Beyond two trips every row keeps the
    vessel's number, for four copies of a fleet would otherwise read as two of a fleet twice the size.
    """
    fleet = list(problem.vessels.values())
    copies = fleet[0].max_trips or len(problem.trips)
    for row, vessel in enumerate(fleet * copies):
        name = str(row) if copies == PUBLISHED_TRIPS_PER_VESSEL else vessel.id
        yield name, _list(vessel.capacity[product] for product in problem.products), vessel.eta


def _list(values: Iterable[str | float]) -> str:
    return f"[{', '.join(map(_cell, values))}]"


def _cell(value: str | float) -> str:
    return value if isinstance(value, str) else repr(value).removesuffix(".0")
