"""A Mongstad instance as PyVRP's model, and PyVRP's routes as a plan.

Every vessel sails at its slowest speed, which is its cheapest. A client is one way to call at an
installation: a choice among its orders, worked within one day's opening hours. An installation's clients
are a group, of which at most one is visited, so that no voyage calls there twice. That also keeps two
vessels from sharing an installation's orders, which the rules allow. So a second model has a group for each
order, and a voyage of its solution counts only if it never comes back to an installation.
"""

import math
import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, groupby, pairwise
from typing import Any, NamedTuple

import pyvrp
from pyvrp.stop import MaxRuntime

from replanner import Plan, Problem, solve
from replanner.geography import miles_between
from replanner.model import Assignment, Itinerary, Order, Vessel

# PyVRP counts in integers.
TICKS_AN_HOUR = 1000
LOAD_A_UNIT = 1000
COST_A_DOLLAR = 10 * TICKS_AN_HOUR
MAX_PENALTY = 2e5
"""20,000 dollars for each unit too many aboard, which outweighs taking the spot vessel."""
SOLUTIONS_BETWEEN_UPDATES = 5
"""Penalties start at half the maximum. At the default of 500 they would not come down within a second."""

MUST_GO = 50_000
"""The refusal cost of an order that may not be left out."""
RETIMING_ITERATIONS = 2000


class Call(NamedTuple):
    installation: str
    orders: tuple[str, ...]


Voyages = dict[str, list[Call]]
"""By vessel."""


class PyvrpModel:
    def __init__(self, problem: Problem, *, by_order: bool = False) -> None:
        self._problem, self._model = problem, pyvrp.Model()
        self._vessels = list(problem.vessels.values())
        self._departs = problem.schedule[0].opens
        self._calls: list[Call] = []
        places = self._add_places()
        for vessel in self._vessels:
            self._add_vessel(vessel)
        for installation, place in places.items():
            here = [order for order in problem.orders.values() if order.installation == installation]
            for orders in [[order] for order in here] if by_order else [here]:
                self._add_clients(installation, place, orders)
        self._data = self._model.data()

    def solve(self, seconds: float, seed: int) -> tuple[Voyages, float]:
        """The voyages of its best solution that keep the rules, and the seconds taken."""
        penalty = pyvrp.PenaltyParams(SOLUTIONS_BETWEEN_UPDATES, max_penalty=MAX_PENALTY)
        params = pyvrp.SolveParams(penalty=penalty)
        began = time.perf_counter()
        best = pyvrp.solve(self._data, MaxRuntime(seconds), seed, collect_stats=False, params=params).best
        taken = time.perf_counter() - began
        voyages = {
            self._vessels[route.vehicle_type()].id: _joined(
                [self._calls[at.idx] for at in route if at.is_client()]
            )
            for route in best.routes()
            if route.is_feasible()
        }
        return {vessel: calls for vessel, calls in voyages.items() if not _comes_back(calls)}, taken

    def _add_places(self) -> dict[str, Any]:
        """A leg's distance is its duration, since all vessels keep one speed."""
        problem, model = self._problem, self._model
        assert problem.port is not None
        (knots,) = {problem.speeds(vessel).slowest for vessel in self._vessels}
        positions = [problem.port, *problem.positions.values()]
        places = [model.add_location(longitude, latitude) for latitude, longitude in positions]
        model.add_depot(places[0])
        for start, here in zip(places, positions, strict=True):
            for end, there in zip(places, positions, strict=True):
                ticks = math.ceil(TICKS_AN_HOUR * miles_between(here, there) / knots)
                model.add_edge(start, end, ticks, ticks)
        return dict(zip(problem.positions, places[1:], strict=True))

    def _add_vessel(self, vessel: Vessel) -> None:
        """Every hour away pays for hire and waiting. Legs and prizes bear what sailing and work add."""
        rates, speeds = self._problem.hourly_costs(vessel), self._problem.speeds(vessel)
        sailing = rates.sailing * (speeds.slowest / speeds.usual) ** 3
        self._model.add_vehicle_type(
            capacity=round(LOAD_A_UNIT * vessel.capacity["deck"]),
            start_late=0,
            tw_late=self._ticks(vessel.hired_until),
            unit_distance_cost=round((sailing - rates.waiting) * COST_A_DOLLAR / TICKS_AN_HOUR),
            unit_duration_cost=round((rates.waiting + rates.hired) * COST_A_DOLLAR / TICKS_AN_HOUR),
        )

    def _add_clients(self, installation: str, place: Any, here: list[Order]) -> None:
        problem = self._problem
        rates, periods = problem.hourly_costs(self._vessels[0]), list(self._open_periods(installation))
        choices, required = list(_cargo_choices(here)), any(order.refuse_cost >= MUST_GO for order in here)
        group = self._model.add_client_group(required) if len(choices) * len(periods) > 1 else None
        for cargo in choices:
            hours = sum(map(problem.offshore_hours, cargo))
            worth = sum(order.refuse_cost for order in cargo if order.refuse_cost < MUST_GO)
            work = math.ceil(round(TICKS_AN_HOUR * hours, 6))
            optional_hours = sum(problem.offshore_hours(o) for o in cargo if o.refuse_cost < MUST_GO)
            for opens, closes in periods:
                if closes - work < opens:
                    continue
                self._calls.append(Call(installation, tuple(order.id for order in cargo)))
                self._model.add_client(
                    place,
                    delivery=round(LOAD_A_UNIT * sum(o.quantity for o in cargo if not o.backload)),
                    pickup=round(LOAD_A_UNIT * sum(o.quantity for o in cargo if o.backload)),
                    service_duration=work,
                    tw_early=opens,
                    tw_late=closes - work,
                    prize=round(COST_A_DOLLAR * (worth - optional_hours * (rates.working - rates.waiting))),
                    required=required and group is None,
                    group=group,
                )

    def _open_periods(self, installation: str) -> Iterator[tuple[int, int]]:
        pace = self._problem.installation(installation).handling_pace
        end = max(vessel.hired_until for vessel in self._vessels)
        changes = (hour for hour in pace.hours if self._departs < hour < end)
        for since, until in pairwise([self._departs, *changes, end]):
            if pace.rate_at(since):
                yield self._ticks(since), self._ticks(until)

    def _ticks(self, hour: float) -> int:
        return round(TICKS_AN_HOUR * (hour - self._departs))


def _joined(calls: list[Call]) -> list[Call]:
    """Calls in a row at one installation become one."""
    runs = groupby(calls, key=lambda call: call.installation)
    return [Call(place, tuple(order for call in run for order in call.orders)) for place, run in runs]


def _comes_back(calls: list[Call]) -> bool:
    return len({call.installation for call in calls}) < len(calls)


def _cargo_choices(orders: list[Order]) -> Iterator[tuple[Order, ...]]:
    """All that must go, with each subset of the rest."""
    musts = tuple(order for order in orders if order.refuse_cost >= MUST_GO)
    rest = [order for order in orders if order not in musts]
    for count in range(0 if musts else 1, len(rest) + 1):
        yield from (musts + chosen for chosen in combinations(rest, count))


def at_best_speeds(problem: Problem, voyages: Voyages) -> tuple[Problem, Plan]:
    """A problem in which only the speeds of these voyages are left to choose, and its plan."""
    trips, required = {}, {}
    for trip, (vessel, calls) in zip(problem.schedule, voyages.items(), strict=False):
        stops = tuple(call.installation for call in calls)
        slowest = (problem.speeds(problem.vessels[vessel]).slowest,) * (len(stops) + 1)
        cargo = tuple(order for call in calls for order in call.orders)
        trips[trip.id] = replace(trip, stops=stops)
        required[trip.id] = Assignment(vessel, cargo, Itinerary(stops, slowest))
    orders = {name: problem.orders[name] for assigned in required.values() for name in assigned.orders}
    fixed = replace(problem, itineraries="fixed", trips=trips, orders=orders, required=required)
    return fixed, solve(fixed, iterations=RETIMING_ITERATIONS, start=required, threads=1)
