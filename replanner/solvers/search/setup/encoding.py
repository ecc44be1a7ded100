"""Encodes a problem and its allocations as numbered rows, with the offers priced and ranked."""

import math
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from replanner.model import TOLERANCE, Allocation, Assignment, Order, Problem, Trip, trips_by_order
from replanner.solvers.compiling.paces import PaceTable
from replanner.solvers.compiling.records import NONE, Indexes
from replanner.solvers.search.cargo.state import OfferTerms
from replanner.solvers.search.setup.clusters import independent_clusters

Fields = tuple[Any, ...]
TINY = 1e-9


class OrderTerms(NamedTuple):
    """An order's hours and penalties, which are the same on any trip."""

    order: Order
    number: int
    required: bool
    work_hours: float
    port_hours: float
    late_penalty: float
    unplanned_penalty: float


class Encoding:
    """The problem's trips, vessels and orders by number, and the constant fields of the cargo's records."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.clusters = independent_clusters(problem)
        self.trips = [trip for cluster in self.clusters for trip in cluster.trips]
        self.orders = [order for cluster in self.clusters for order in cluster.orders]
        self.vessels = list(problem.vessels.values())
        self.offers: list[OfferTerms] = []
        self.loads: list[Fields] = []
        self.calls: list[Fields] = []
        self.paces = PaceTable()
        self.trip_rows: list[Fields] = []
        offered: dict[str, list[OrderTerms]] = {trip: [] for trip in problem.trips}
        for number, order in enumerate(self.orders):
            hours = problem.offshore_hours(order), problem.port_hours(order)
            penalties = problem.late_penalty(order), problem.unplanned_penalty(order)
            terms = OrderTerms(order, number, order.id in problem.required_trips, *hours, *penalties)
            for trip in problem.trips_allowed(order):
                offered[trip.id].append(terms)
        for trip in self.trips:
            self._add_trip(trip, offered[trip.id])

    def encode(self, allocation: Allocation) -> tuple[Indexes, Indexes]:
        """The vessel of each trip, and the offer of each order."""
        numbers = {vessel.id: number for number, vessel in enumerate(self.vessels)}
        vessels = [
            numbers[allocation[trip.id].vessel] if trip.id in allocation else NONE for trip in self.trips
        ]
        trip_of = trips_by_order(allocation)
        placed = np.full(len(self.orders), NONE, dtype=np.int32)
        for number, offer in enumerate(self.offers if trip_of else ()):
            if trip_of.get(self.orders[offer.order].id) == self.trips[offer.trip].id:
                placed[offer.order] = number
        return np.array(vessels, dtype=np.int32), placed

    def decode(self, vessels: Indexes, placed: Indexes) -> dict[str, Assignment]:
        """The allocation that `encode` would give these arrays for. A trip may have a vessel and no cargo."""
        cargo: list[list[str]] = [[] for _ in self.trips]
        for order, offer in zip(self.orders, placed.tolist(), strict=True):
            if offer != NONE:
                cargo[self.offers[offer].trip].append(order.id)
        return {
            trip.id: Assignment(self.vessels[vessel].id, tuple(orders))
            for trip, vessel, orders in zip(self.trips, vessels.tolist(), cargo, strict=True)
            if vessel != NONE
        }

    def _add_trip(self, trip: Trip, offered: list[OrderTerms]) -> None:
        problem, route = self.problem, self.problem.routes[trip.route]
        first_load, first_call = len(self.loads), len(self.calls)
        holds = problem.largest_holds.items()
        most = {name: min(units, self._berth_limit(trip, name)) for name, units in holds}
        deliveries = _likely_deliveries(problem, trip, offered, most)
        for product in problem.products:
            of_product = [terms for terms in offered if terms.order.product == product]
            self._add_load(trip, product, of_product, deliveries)
        paces = [problem.installation(stop).handling_pace for stop in route.stops]
        for leg, pace in zip(route.sail_hours, paces, strict=False):
            self.calls.append((leg, *self.paces.range_of(pace)))
        ranges = first_load, len(self.loads), first_call, len(self.calls)
        sailing = route.sail_hours[-1], sum(route.sail_hours), *self.paces.range_of(problem.sailing_pace)
        paced = not all(pace.steady for pace in [problem.sailing_pace, *paces])
        self.trip_rows.append((trip.opens, *ranges, *sailing, paced, problem.on_time == "handled"))

    def _add_load(self, trip: Trip, product: str, offered: list[OrderTerms], deliveries: list[float]) -> None:
        offers = self._ranked(trip, offered, deliveries)
        first, required = len(self.offers), sum(terms.required for terms in offered)
        self.offers += offers
        outbound, backload = sum(offer.outbound for offer in offers), sum(offer.backload for offer in offers)
        most_outbound = min(outbound + TOLERANCE, self._berth_limit(trip, product))
        work_rates = (terms.work_hours / terms.order.quantity for terms in offered if terms.order.quantity)
        offer_range = first, first + required, len(self.offers)
        port_rate = self.problem.products[product].port_hours_per_unit
        maxima = most_outbound, most_outbound + backload, max(work_rates, default=0.0)
        self.loads.append((len(self.trip_rows), *offer_range, port_rate, *maxima, backload > 0))

    def _ranked(self, trip: Trip, offered: list[OrderTerms], deliveries: list[float]) -> list[OfferTerms]:
        """One load's offers: the required ones, then the rest by likely gain per unit."""
        problem, first_call = self.problem, len(self.calls)
        trip_number, load_number = len(self.trip_rows), len(self.loads)
        stops = {stop: position for position, stop in enumerate(problem.routes[trip.route].stops)}
        ranked = []
        for order, number, required, work_hours, port_hours, late_penalty, unplanned_penalty in offered:
            stop = stops[order.installation]
            surcharge = problem.placing_penalty(order, trip.id) if problem.surcharges else 0.0
            gain = unplanned_penalty - surcharge
            likely_gain = gain - late_penalty * (deliveries[stop] > order.due)
            outbound, backload = (0.0, order.quantity) if order.backload else (order.quantity, 0.0)
            offer = OfferTerms(
                *(number, trip_number, load_number, first_call + stop, outbound, backload, work_hours),
                *(gain, late_penalty, order.due, likely_gain / (work_hours + port_hours / 2 + TINY)),
            )
            ranked.append((not required, -likely_gain / (order.quantity + TINY), offer))
        return [offer for _, _, offer in sorted(ranked)]

    def _berth_limit(self, trip: Trip, product: str) -> float:
        """The most units of the product that can be loaded within the trip's window."""
        rate = self.problem.products[product].port_hours_per_unit
        return (trip.berth_hours + TOLERANCE) / rate if rate else math.inf


def _likely_deliveries(
    problem: Problem, trip: Trip, offered: list[OrderTerms], most: dict[str, float]
) -> list[float]:
    """When a well filled trip would deliver at each stop, given the `most` it could load of each product.

    This only ranks the offers, so it need not be right.
    """
    route = problem.routes[trip.route]
    units = dict.fromkeys(problem.products, 0.0)
    for terms in offered:
        units[terms.order.product] += terms.order.quantity
    share = {name: min(1.0, most[name] / total) if total else 0.0 for name, total in units.items()}
    work = dict.fromkeys(route.stops, 0.0)
    for terms in offered:
        work[terms.order.installation] += terms.work_hours * share[terms.order.product]
    hours = (units[name] * share[name] * own.port_hours_per_unit for name, own in problem.products.items())
    loading = max(hours, default=0)
    legs = (sail + worked for sail, worked in zip(route.sail_hours, [loading, *work.values()], strict=True))
    arrivals = [trip.opens + elapsed for elapsed in accumulate(legs)]
    leaves = [hour + worked for hour, worked in zip(arrivals, work.values(), strict=False)]
    return problem.deliveries(arrivals, leaves)
