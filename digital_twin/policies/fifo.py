"""The operator's practice: nothing is planned until a window opens, and liquids are not ordered."""

import math

from digital_twin.briefing import Briefing
from digital_twin.dispatcher import Report
from digital_twin.fleet import Fleet
from digital_twin.scenario import Scenario
from replanner.allocation import Allocation
from replanner.budget import Budget
from replanner.methods.fifo import fifo
from replanner.problem import TOLERANCE, Order, Problem, Trip, Vessel


class FifoDispatcher:
    """Hands the `fifo` method the windows being called, the vessels at anchor and the cargo on the quay."""

    orders_liquids = False

    def __init__(self, scenario: Scenario, fleet: Fleet) -> None:
        self._briefing, self._call_hours = Briefing(scenario, fleet), scenario.port.channel_hours
        self._trips: dict[str, Trip] = {}
        self._capacities: dict[str, dict[str, float]] = {}
        self._etas: dict[str, float] = {}
        self._waiting: dict[str, dict[str, Order]] = {name: {} for name in scenario.installations}

    def hear(self, report: Report) -> None:
        data = report.data
        match report.type:
            case "order.placed":
                name, place, ready = data["order"], data["installation"], data.get("ready", -math.inf)
                order = Order(name, place, data["product"], data["quantity"], data["due"], 0.0, 0.0, ready)
                self._waiting[place][name] = order
            case "vessel.eta" | "vessel.unavailable":
                self._etas[data["vessel"]] = data.get("eta", math.inf)
            case "vessel.registered":
                self._capacities[data["vessel"]], self._etas[data["vessel"]] = data["capacity"], data["eta"]
            case "berth.scheduled":
                self._trips[data["trip"]] = Trip(data["trip"], data["route"], data["opens"], data["hours"])
            case "berth.cancelled":
                del self._trips[data["trip"]]
            case "berth.loading":
                self._etas[data["vessel"]] = math.inf
                for stop in self._briefing.routes[self._trips.pop(data["trip"]).route].stops:
                    for name in self._waiting[stop].keys() & data["orders"]:
                        del self._waiting[stop][name]

    def plan(self, now: float) -> Allocation:
        routes, called_by = self._briefing.routes, now + self._call_hours + TOLERANCE
        trips = {name: trip for name, trip in self._trips.items() if trip.opens <= called_by}
        vessels = {
            name: Vessel(name, self._capacities[name], eta) for name, eta in self._etas.items() if eta <= now
        }
        orders: dict[str, Order] = {}
        for trip in trips.values():
            for stop in routes[trip.route].stops:
                orders |= self._waiting[stop]
        return fifo(Problem(self._briefing.products, routes, trips, vessels, orders), {}, Budget()).allocation
