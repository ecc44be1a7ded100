"""Random problems like the published ones (Seimetz Chagas 2022, section 4.2 and table 4.3)."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from replanner.errors import InputError
from replanner.model import Order, Problem, Route, Trip, Vessel
from replanner.tables.svpp.reader import numbered_products

HOURS_PER_WEEK = 168
TRIPS_PER_WEEK = 2
BERTH_HOURS = 14.0
FEWEST_STOPS, MOST_STOPS = 4, 7
DECK_CARGO = "0"


class RandomStreams(NamedTuple):
    """One for each part of a problem, so that the size of one part changes no other."""

    routes: Generator
    trips: Generator
    fleet: Generator
    orders: Generator
    positions: Generator
    running_costs: Generator


def random_streams(seed: int) -> RandomStreams:
    if seed < 0:
        raise InputError(f"the seed must not be negative, but is {seed}")
    return RandomStreams(*np.random.default_rng(seed).spawn(len(RandomStreams._fields)))


def generate(
    *,
    installations: int,
    vessels: int,
    products: int,
    weeks: int = 1,
    seed: int = 0,
    routes: int | None = None,
) -> Problem:
    """A random problem. Each route and vessel has two trips a week, and each week brings a week's orders.

    Without `routes`, each has 4 to 7 stops. A seed gives the same routes and orders for any fleet size.
    """
    counts = {"installations": installations, "vessels": vessels, "products": products, "weeks": weeks}
    for name, count in counts.items():
        if count < 1:
            raise InputError(f"the number of {name} must be at least 1, not {count}")
    if routes is not None and not 1 <= routes <= installations:
        raise InputError(f"the number of routes must be from 1 to that of installations, not {routes}")
    streams, goods = random_streams(seed), numbered_products(products)
    network = _routes(streams.routes, installations, routes)
    trips = {trip.id: trip for trip in _trips(streams.trips, list(network), weeks)}
    fleet = {name: _vessel(streams.fleet, name, list(goods), weeks) for name in map(str, range(vessels))}
    orders = {order.id: order for order in _orders(streams.orders, installations, list(goods), weeks)}
    return Problem(goods, network, trips, fleet, orders)


def _routes(rng: Generator, installations: int, count: int | None) -> dict[str, Route]:
    shuffled = rng.permutation(installations)
    if count is None:
        groups = np.split(shuffled, np.cumsum(_route_sizes(rng, installations))[:-1])
    else:
        groups = np.array_split(shuffled, count)
    return {
        str(number): Route(tuple(map(str, stops)), _sail_hours(rng, len(stops)))
        for number, stops in enumerate(groups)
    }


def _route_sizes(rng: Generator, installations: int) -> list[int]:
    """Draw each route's number of stops, always leaving either no installations or enough for a route."""
    sizes, left = [], installations
    while left:
        options = [n for n in range(FEWEST_STOPS, MOST_STOPS + 1) if left == n or left - n >= FEWEST_STOPS]
        sizes.append(int(rng.choice(options or [left])))
        left -= sizes[-1]
    return sizes


def _sail_hours(rng: Generator, stops: int) -> tuple[float, ...]:
    # The logistic distribution has no least value, and a leg cannot take less than no time.
    out, back = rng.logistic(7.4637, 0.6205, size=2).clip(0)
    between = rng.lognormal(-0.033, 0.841166, size=stops - 1)
    return tuple(round(float(hours), 2) for hours in (out, *between, back))


def _trips(rng: Generator, routes: list[str], weeks: int) -> Iterator[Trip]:
    interval, per_route = HOURS_PER_WEEK // TRIPS_PER_WEEK, TRIPS_PER_WEEK * weeks
    for number, route in enumerate(routes):
        first = int(rng.integers(interval))
        for sailing in range(per_route):
            opens = float(first + sailing * interval)
            yield Trip(str(number * per_route + sailing), route, opens, BERTH_HOURS)


def _vessel(rng: Generator, name: str, products: list[str], weeks: int) -> Vessel:
    capacity = {
        product: float(rng.poisson(80) if product == DECK_CARGO else int(500 + 1000 * rng.beta(4, 2)))
        for product in products
    }
    return Vessel(name, capacity, eta=float(int(84 * rng.beta(1.5, 3))), max_trips=TRIPS_PER_WEEK * weeks)


def _orders(rng: Generator, installations: int, products: list[str], weeks: int) -> Iterator[Order]:
    ids = map(str, itertools.count())
    for week, installation, product in itertools.product(range(weeks), range(installations), products):
        is_deck = product == DECK_CARGO
        for _ in range(int(rng.gamma(3, 2) if is_deck else rng.gamma(3.5, 1.8))):
            quantity = int(1 + rng.gamma(1.5, 2) if is_deck else 100 * (1 + rng.gamma(4, 0.35)))
            due = week * HOURS_PER_WEEK + int(-84 + 340 * rng.beta(2.1, 1.5))
            refuse_cost = round(max(0.0, rng.normal(3.64, 1.0)), 2)
            costs = refuse_cost, round(refuse_cost / 2, 2)
            yield Order(next(ids), str(installation), product, float(quantity), float(due), *costs)
