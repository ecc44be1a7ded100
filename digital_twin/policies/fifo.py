"""The operator's current practice: nothing is planned until a window opens, and liquids are not ordered."""

import math

from digital_twin.scenario import Scenario
from digital_twin.scenario.fleet import Fleet
from digital_twin.scenario.planner_view import PlannerView
from digital_twin.world.dispatcher import WorldReport
from replanner.model import TOLERANCE, Allocation, Order, Problem, Trip, Vessel
from replanner.solvers.budget import Budget
from replanner.solvers.fifo import fifo


class FifoDispatcher:
    """Runs the `fifo` method on the windows about to open, the vessels at anchor and the orders ashore."""

    orders_liquids = False

    def __init__(self, scenario: Scenario, fleet: Fleet) -> None:
        self._planner_view, self._call_hours = PlannerView(scenario, fleet), scenario.port.channel_hours
        self._trips: dict[str, Trip] = {}
        self._capacities: dict[str, dict[str, float]] = {}
        self._etas: dict[str, float] = {}
        self._waiting: dict[str, dict[str, Order]] = {name: {} for name in scenario.installations}

    def receive(self, report: WorldReport) -> None:
        data = report.data
        match report.type:
            case "order.placed":
                name, place, ready = data["order"], data["installation"], data.get("ready", -math.inf)
                order = Order(name, place, data["product"], data["quantity"], data["due"], 0.0, 0.0, ready)
                self._waiting[place][name] = order
            case "vessel.eta" | "vessel.unavailable" if "installation" not in data:
                self._etas[data["vessel"]] = data.get("eta", math.inf)
            case "vessel.registered":
                self._capacities[data["vessel"]], self._etas[data["vessel"]] = data["capacity"], data["eta"]
            case "berth.scheduled":
                self._trips[data["trip"]] = Trip(data["trip"], data["route"], data["opens"], data["hours"])
            case "berth.cancelled":
                del self._trips[data["trip"]]
            case "berth.loading":
                self._etas[data["vessel"]] = math.inf
                for stop in self._planner_view.routes[self._trips.pop(data["trip"]).route].stops:
                    for name in self._waiting[stop].keys() & data["orders"]:
                        del self._waiting[stop][name]

    def plan(self, now: float) -> Allocation:
        routes, called_by = self._planner_view.routes, now + self._call_hours + TOLERANCE
        trips = {name: trip for name, trip in self._trips.items() if trip.opens <= called_by}
        vessels = {
            name: Vessel(name, self._capacities[name], eta) for name, eta in self._etas.items() if eta <= now
        }
        orders: dict[str, Order] = {}
        for trip in trips.values():
            for stop in routes[trip.route].stops:
                orders |= self._waiting[stop]
        problem = Problem(self._planner_view.products, routes, trips, vessels, orders)
        return fifo(problem, {}, Budget()).allocation
