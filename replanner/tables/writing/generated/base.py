"""Gives a problem of the SVPP generator a geography, speeds and prices, and writes it as plain tables."""

from collections.abc import Iterator
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w
from numpy.random import Generator

from replanner.files.writing import create_files
from replanner.geography import Position, position_from
from replanner.model import Itineraries, Problem
from replanner.tables.svpp.generator import random_streams
from replanner.tables.writing.delimited import csv_text
from replanner.tables.writing.generated.geographic_routes import geographic_routes
from replanner.tables.writing.output_table import CellValue, OutputTable
from replanner.times import after

START = datetime(2024, 1, 1, tzinfo=UTC)
"""A Monday in the past, since `solve` plans a schedule that is over from its first window."""

_PORT: Position = (60.8621, 4.7126)
_SEAWARD_DEGREES = 185.0, 355.0
_MILES_OUT = 60.0, 130.0
_INSTALLATIONS_PER_FIELD = 2
_FIELD_RADIUS_MILES = 12.0
_CALL_HOURS = 0.5

_KNOTS = {"min_knots": 10, "knots": 12, "max_knots": 14}
_FUEL_TONNES_A_DAY = {"sailing_fuel": (12.0, 15.5), "working_fuel": (3.6, 4.6), "waiting_fuel": (2.5, 3.3)}
_HIRE_PER_DAY = 12_000, 18_000
_FUEL_PER_TONNE = 600
_MONEY_PER_COST = 2500
"""Refusing the average order then costs 9,100, and a full voyage saves about three times its own cost."""

_PRODUCTS = ("deck", "diesel", "water", "brine", "mud", "cement", "barite")


def write_base(
    problem: Problem, folder: Path, itineraries: Itineraries, *, seed: int = 0, start: datetime = START
) -> None:
    """Write five tables and a psvplan.toml. None is overwritten. `start` is the problem's hour 0.

    `problem` is from `svpp.generator.generate`, and keeps all but its legs' hours and the unit of its costs.
    """
    streams = random_streams(seed)
    positions = _positions(streams.positions, problem)
    tables = [
        _orders(problem, start),
        _vessels(streams.running_costs, problem, start),
        _windows(problem, start),
        _routes(problem),
        _installations(positions),
    ]
    contents = {f"{table.title}.csv": csv_text(table) for table in tables}
    contents["psvplan.toml"] = tomli_w.dumps(_configuration(problem, itineraries))
    create_files({folder / name: text.encode() for name, text in contents.items()})


def _positions(rng: Generator, problem: Problem) -> dict[str, Position]:
    """Installations lie in fields, and take their places so that each route is a short one."""
    routes = [route.stops for route in problem.routes.values()]
    count = sum(map(len, routes))
    fields = -(-count // _INSTALLATIONS_PER_FIELD)
    nearest, furthest = _MILES_OUT[0] + _FIELD_RADIUS_MILES, _MILES_OUT[1] - _FIELD_RADIUS_MILES
    # A complex number's angle is here a bearing from the port, and its size the miles.
    centres = rng.uniform(nearest, furthest, fields) * np.exp(
        1j * np.radians(rng.uniform(*_SEAWARD_DEGREES, fields))
    )
    offsets = _FIELD_RADIUS_MILES * np.sqrt(rng.random(count)) * np.exp(2j * np.pi * rng.random(count))
    places = rng.permutation(np.resize(centres, count)) + offsets
    tours = geographic_routes(np.column_stack([places.imag, places.real]), list(map(len, routes)))
    return {
        stop: position_from(_PORT, float(abs(place)), float(np.angle(place, deg=True)))
        for stops, tour in zip(routes, tours, strict=True)
        for stop, place in zip(stops, places[tour], strict=True)
    }


def _configuration(problem: Problem, itineraries: Itineraries) -> dict[str, Any]:
    products = {
        _product(name): {key: rate for key, rate in asdict(product).items() if rate is not None}
        for name, product in problem.products.items()
    }
    max_trips = max(vessel.max_trips or len(problem.trips) for vessel in problem.vessels.values())
    return {
        "planning": {"itineraries": itineraries, "max_trips_per_vessel": max_trips},
        "prices": {"fuel_per_tonne": _FUEL_PER_TONNE},
        "ports": {"Base": {"position": _PORT}},
        "products": products,
        "tables": {"timezone": "UTC"},
    }


def _orders(problem: Problem, start: datetime) -> OutputTable:
    header = ("order", "installation", "product", "quantity", "due", "refuse_cost", "delay_cost")
    rows: list[tuple[CellValue, ...]] = [
        (
            *(f"O{name}", f"I{order.installation}", _product(order.product), order.quantity),
            _time(start, order.due),
            *(round(cost * _MONEY_PER_COST) for cost in (order.refuse_cost, order.delay_cost)),
        )
        for name, order in problem.orders.items()
    ]
    return OutputTable("orders", header, rows)


def _vessels(rng: Generator, problem: Problem, start: datetime) -> OutputTable:
    def rates() -> Iterator[CellValue]:
        yield from (round(rng.uniform(*limits), 1) for limits in _FUEL_TONNES_A_DAY.values())
        yield round(rng.uniform(*_HIRE_PER_DAY), -2)

    header = ("vessel", *map(_product, problem.products), "eta", *_KNOTS, *_FUEL_TONNES_A_DAY, "hire_per_day")
    rows = [
        (f"V{name}", *vessel.capacity.values(), _time(start, vessel.eta), *_KNOTS.values(), *rates())
        for name, vessel in problem.vessels.items()
    ]
    return OutputTable("vessels", header, rows)


def _windows(problem: Problem, start: datetime) -> OutputTable:
    trips = problem.trips.values()
    rows = [(f"T{trip.id}", f"R{trip.route}", _time(start, trip.opens), trip.berth_hours) for trip in trips]
    return OutputTable("windows", ("trip", "route", "opens", "hours"), rows)


def _routes(problem: Problem) -> OutputTable:
    rows = [
        (f"R{name}", sequence, f"I{stop}")
        for name, route in problem.routes.items()
        for sequence, stop in enumerate(route.stops, 1)
    ]
    return OutputTable("routes", ("route", "sequence", "installation"), rows)


def _installations(positions: dict[str, Position]) -> OutputTable:
    rows: list[tuple[CellValue, ...]] = [
        (f"I{name}", *(round(degrees, 4) for degrees in positions[name]), _CALL_HOURS)
        for name in sorted(positions, key=int)
    ]
    return OutputTable("installations", ("installation", "latitude", "longitude", "call_hours"), rows)


def _product(number: str) -> str:
    return _PRODUCTS[int(number)] if int(number) < len(_PRODUCTS) else f"liquid {number}"


def _time(start: datetime, hour: float) -> datetime:
    return after(start, hour).replace(tzinfo=None)
