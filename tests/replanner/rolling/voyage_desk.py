"""A desk for a base with positions and a fuel price, and quick solvers that need no compiling."""

from replanner.model import Assignment, Draft, Itinerary, Voyage, evaluate
from replanner.settings import Settings
from tests.replanner.rolling.desk import Desk

# Due north of the port: 60, 72 and 30 miles out. At 12 knots that is 5, 6 and 2.5 hours.
POSITIONS = {"P1": {"position": [61, 5]}, "P2": {"position": [61.2, 5]}, "P3": {"position": [60.5, 5]}}
RATES = {"min_knots": 10, "knots": 12, "max_knots": 15, "sailing_fuel": 12, "working_fuel": 4}


def greedy(given):
    """The fallback, with each order that is left wherever it gains most."""
    problem, draft = given.problem, Draft(given.problem, given.fallback.allocation)
    for order in map(problem.orders.get, given.fallback.unplanned):
        options = [(problem.unplanned_penalty(order), [])]
        for trip in problem.trips_for(order):
            idle = (Voyage(problem, trip, vessel=vessel) for vessel in draft.free_vessels(trip))
            for voyage in [draft.voyages[trip.id]] if trip.id in draft.voyages else idle:
                if loading := draft.best_loading(order, voyage):
                    options.append((loading.cost + problem.placing_penalty(order, trip.id), loading.voyages))
        draft.replace(min(options, key=lambda option: option[0])[1])
    return evaluate(problem, draft.allocation())


def sailing(vessel, orders, stops, knots=None, **more):
    return Assignment(
        vessel, tuple(orders), Itinerary(tuple(stops), (knots,) * (len(stops) + 1) if knots else (), **more)
    )


class VoyageDesk(Desk):
    """A tonne of fuel costs 600, so an hour at 12 knots costs 300."""

    def __init__(self, solver=greedy, installations=POSITIONS, fuel_per_tonne=600, **planning):
        super().__init__(solver, installations, **{"itineraries": "free"} | planning)
        routes = {"north": {"stops": ["P1", "P2"]}, "south": {"stops": ["P3"]}}
        changes = {"routes": routes, "prices": {"fuel_per_tonne": fuel_per_tonne}}
        self.settings = self.policy.settings = Settings(**self.settings.model_dump() | changes)

    def vessel(self, name, deck=10, eta=0, **more):
        return self.tell("vessel.registered", vessel=name, capacity={"deck": deck}, eta=eta, **RATES | more)

    def trip(self, name, opens, route="north", hours=6, **more):
        return self.tell("berth.scheduled", trip=name, route=route, opens=opens, hours=hours, **more)

    def publish(self, now=None, **trips):
        return self.plan(now, lambda given: evaluate(given.problem, trips))

    @property
    def problem(self):
        return self.policy.prepared.problem

    def itinerary(self, trip):
        return self.policy.published.allocation[trip].itinerary

    def objective(self, **trips):
        return evaluate(self.problem, trips).objective

    def pin_faults(self):
        return [fault for fault in self.policy.prepared.pins.values() if fault]
