"""Numbers a problem's trips, vessels and orders, and translates allocations to and from those numbers."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from replanner.allocation import Allocation, Assignment, trips_by_order
from replanner.pace import Pace
from replanner.problem import TOLERANCE, Problem, Trip
from replanner.search.clusters import independent_groups
from replanner.search.offers import Terms, likely_arrivals, ranked_offers, terms_of
from replanner.search.tables import NONE, Indexes, Priced

Row = tuple[Any, ...]


class Encoding:
    """The rows of the tables that describe cargo, each with its leading, fixed fields only."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.groups = independent_groups(problem)
        self.trips = [trip for group in self.groups for trip in group.trips]
        self.orders = [order for group in self.groups for order in group.orders]
        self.vessels = list(problem.vessels.values())
        self.offers: list[Priced] = []
        self.shelves: list[Row] = []
        self.calls: list[Row] = []
        self.paces: list[Row] = []
        self.sailings: list[Row] = []
        self._pace_ranges: dict[Pace, tuple[int, int]] = {}
        offered: dict[str, list[Terms]] = {trip: [] for trip in problem.trips}
        for number, order in enumerate(self.orders):
            terms = terms_of(problem, order, number)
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
        homes = trips_by_order(allocation)
        placed = np.full(len(self.orders), NONE, dtype=np.int32)
        for number, offer in enumerate(self.offers if homes else ()):
            if homes.get(self.orders[offer.order].id) == self.trips[offer.trip].id:
                placed[offer.order] = number
        return np.array(vessels, dtype=np.int32), placed

    def decode(self, vessels: Indexes, placed: Indexes) -> dict[str, Assignment]:
        """A trip may come out with a vessel and no cargo."""
        cargo: list[list[str]] = [[] for _ in self.trips]
        for order, offer in zip(self.orders, placed.tolist(), strict=True):
            if offer != NONE:
                cargo[self.offers[offer].trip].append(order.id)
        return {
            trip.id: Assignment(self.vessels[vessel].id, tuple(orders))
            for trip, vessel, orders in zip(self.trips, vessels.tolist(), cargo, strict=True)
            if vessel != NONE
        }

    def _add_trip(self, trip: Trip, offered: Sequence[Terms]) -> None:
        problem, route = self.problem, self.problem.routes[trip.route]
        first_shelf, first_call = len(self.shelves), len(self.calls)
        most = {
            name: min(units, self._berth_limit(trip, name)) for name, units in problem.largest_holds.items()
        }
        arrivals = likely_arrivals(problem, trip, offered, most)
        for product in problem.products:
            self._add_shelf(
                trip, product, [terms for terms in offered if terms.order.product == product], arrivals
            )
        paces = [problem.installation(stop).handling_pace for stop in route.stops]
        self.calls += [
            (leg, *self._pace_range(pace)) for leg, pace in zip(route.sail_hours, paces, strict=False)
        ]
        self.sailings.append(
            (
                *(trip.opens, first_shelf, len(self.shelves), first_call, len(self.calls)),
                *(route.sail_hours[-1], sum(route.sail_hours), *self._pace_range(problem.sailing_pace)),
                not all(pace.steady for pace in [problem.sailing_pace, *paces]),
            )
        )

    def _add_shelf(
        self, trip: Trip, product: str, offered: Sequence[Terms], arrivals: Sequence[float]
    ) -> None:
        numbers = {"trip_number": len(self.sailings), "shelf_number": len(self.shelves)}
        offers = ranked_offers(self.problem, trip, offered, arrivals, first_call=len(self.calls), **numbers)
        first, required = len(self.offers), sum(terms.required for terms in offered)
        self.offers += offers
        outbound, backload = sum(offer.outbound for offer in offers), sum(offer.backload for offer in offers)
        most_outbound = min(outbound + TOLERANCE, self._berth_limit(trip, product))
        work_rates = (terms.work_hours / terms.order.quantity for terms in offered if terms.order.quantity)
        self.shelves.append(
            (
                *(len(self.sailings), first, first + required, len(self.offers)),
                self.problem.products[product].port_hours_per_unit,
                *(most_outbound, most_outbound + backload, max(work_rates, default=0.0), backload > 0),
            )
        )

    def _berth_limit(self, trip: Trip, product: str) -> float:
        rate = self.problem.products[product].port_hours_per_unit
        return (trip.berth_hours + TOLERANCE) / rate if rate else math.inf

    def _pace_range(self, pace: Pace) -> tuple[int, int]:
        if pace not in self._pace_ranges:
            self._pace_ranges[pace] = len(self.paces), len(self.paces) + len(pace.hours)
            self.paces += zip(pace.hours, pace.rates, strict=True)
        return self._pace_ranges[pace]
