"""The best plan of a tiny problem that plans voyages, by trying every one with the reference definition."""

from contextlib import suppress
from itertools import permutations, product

from replanner.errors import InfeasiblePlanError
from replanner.model import Assignment, Itinerary, Voyage, evaluate
from replanner.model.retiming import bookings_at, retimed


def best_plan(problem):
    """Over all cargo, vessels and orders of stops. Vessels keep their usual speed and start when they can."""
    return min(_plans(problem), key=lambda plan: plan.objective)


def _plans(problem):
    options = [[None, *(trip.id for trip in problem.trips_allowed(o))] for o in problem.orders.values()]
    for placing in product(*options):
        cargo = {trip: [] for trip in problem.required}
        for order, trip in zip(problem.orders.values(), placing, strict=True):
            if trip is not None:
                cargo.setdefault(trip, []).append(order)
        trips = [trip for trip in problem.schedule if trip.id in cargo]
        for voyages in product(*(list(_voyages(problem, trip, cargo[trip.id])) for trip in trips)):
            with suppress(InfeasiblePlanError):
                yield evaluate(problem, _in_turn(problem, voyages))


def _voyages(problem, trip, cargo):
    wanted = sorted({order.installation for order in cargo})
    fixed = problem.itineraries_of(trip) == "fixed"
    for vessel in problem.vessels_allowed(trip):
        for stops in [problem.stops_of(trip)] if fixed else permutations(wanted):
            voyage = Voyage(problem, trip, cargo, vessel, Itinerary(stops))
            if not any(voyage.overloads(vessel, each) for each in problem.products):
                yield voyage


def _in_turn(problem, voyages):
    """The trip that opens first has the first turn."""
    ready, timed = {}, []
    for voyage in voyages:
        vessel, bookings = voyage.vessel, bookings_at(problem, voyage.handling_hours, timed)
        timed.append(retimed(voyage, ready.get(vessel.id, vessel.eta), bookings, hurried=False))
        ready[vessel.id] = timed[-1].times().returns + problem.turnaround_hours
    return {each.trip.id: Assignment(each.vessel.id, tuple(each.cargo), each.itinerary) for each in timed}
