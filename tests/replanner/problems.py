"""Small random problems full of edge cases, and their optimum by exhaustive search."""

import random
from contextlib import suppress
from dataclasses import replace
from itertools import product

from replanner.errors import InfeasiblePlanError
from replanner.model import Installation, Order, Problem, Product, Route, Trip, Vessel
from replanner.model.allocation import Assignment
from replanner.model.draft import Draft
from replanner.model.pace import Pace
from replanner.model.plan import evaluate
from replanner.model.surcharge import Surcharge


def random_problem(seed, *, orders=6, trips=3, vessels=2, steered=False, backload=False, paced=False):
    """Fractional quantities, zero capacities, tied times, negative deadlines and shared installations.

    `steered` adds required assignments, surcharges, turnaround, ready times and own handling rates.
    """
    rng = random.Random(seed)
    products = {"deck": Product(0.2, 0.3), "diesel": Product(0.1, rng.choice([0, 0.5]))}
    stops = {"north": ("A", "B"), "south": rng.choice([("C",), ("C", "D", "E"), ("C", "A")])}
    routes = {
        name: Route(calls, tuple(rng.choice([0.5, 1, 2.25]) for _ in range(len(calls) + 1)))
        for name, calls in stops.items()
    }
    places = sorted({stop for calls in stops.values() for stop in calls})
    schedule = [
        Trip(
            f"T{n}",
            rng.choice(list(routes)),
            rng.choice([0, 0, 3, 6, 8.5, 12, 20]),
            rng.choice([0.7, 1.5, 9]),
        )
        for n in range(trips)
    ]
    fleet = [
        Vessel(
            f"V{n}",
            {name: rng.choice([0, 4.5, 7, 12]) for name in products},
            rng.choice([0, 0, 0, 3, 7]),
            rng.choice([None, None, 1, 2]),
        )
        for n in range(vessels)
    ]
    backlog = [
        Order(
            f"O{n}",
            rng.choice(places),
            rng.choice(list(products)),
            rng.choice([0.1, 1, 2.5, 3, 4.5, 7]),
            rng.choice([-3, 1.5, 2, 3, 4, 6, 8.5, 11, 15, 40]),
            rng.choice([0, 1, 2.5, 4]),
            rng.choice([0, 0.5, 2, 5]),
            backload=backload and rng.random() < 0.4,
        )
        for n in range(orders)
    ]
    problem = Problem(
        products, routes, *({item.id: item for item in items} for items in (schedule, fleet, backlog))
    )
    if paced:
        paces = {place: Installation(handling_pace=_pace(rng, [0, 0.8, 1])) for place in places[::2]}
        problem = replace(problem, installations=paces, sailing_pace=_pace(rng, [0.7, 1]))
    return _steered(problem, rng) if steered else problem


def with_outages(problem, seed):
    """Outages before, between and across the trips, but for a vessel that is required to sail."""
    rng, vessels = random.Random(seed), dict(problem.vessels)
    for name in sorted(vessels.keys() - {own.vessel for own in problem.required.values()}):
        hours = sorted(vessels[name].eta + hour / 2 for hour in rng.sample(range(50), rng.choice([2, 2, 4])))
        vessels[name] = replace(vessels[name], outages=tuple(zip(hours[::2], hours[1::2], strict=True)))
    return replace(problem, vessels=vessels)


def _pace(rng, rates):
    hours = tuple(sorted(rng.sample(range(20), 4)))
    return Pace(hours, (*(rng.choice(rates) for _ in hours[1:]), 1))


def _steered(problem, rng):
    def prices(keys):
        return {key: rng.choice([0.25, 1, 6]) for key in keys if rng.random() < 0.3}

    trips, vessels = list(problem.trips), list(problem.vessels)
    term = Surcharge(
        unplanned=prices(problem.orders),
        late=prices(problem.orders),
        carried=prices(product(problem.orders, trips)),
        order_moved={name: (rng.choice(trips), cost) for name, cost in prices(problem.orders).items()},
        vessel_changed={name: (rng.choice(vessels), cost) for name, cost in prices(trips).items()},
    )
    problem = replace(
        problem,
        orders={
            name: replace(order, ready=rng.choice([0, 0, 0, 6])) for name, order in problem.orders.items()
        },
        installations={**problem.installations, "B": Installation({"deck": 0.8})},
        turnaround_hours=rng.choice([0, 1]),
        surcharges={"steering": term},
    )
    draft, trip = Draft(problem), rng.choice(problem.schedule)
    if not (free := draft.free_vessels(trip)):
        return problem
    draft.assign(trip, rng.choice(free))
    for order in problem.orders.values():
        if trip in problem.trips_for(order) and rng.random() < 0.4:
            draft.try_load(order, trip.id)
    required = {trip.id: Assignment(draft.vessel_of[trip.id].id, tuple(draft.voyages[trip.id].cargo))}
    return replace(problem, required=required)


def feasible_plans(problem):
    """Every feasible plan in which no trip sails empty without being required to."""
    options = [[None, *(trip.id for trip in problem.trips_for(order))] for order in problem.orders.values()]
    for placing in product(*options):
        cargo = {trip: [] for trip in problem.required}
        for order, trip in zip(problem.orders, placing, strict=True):
            if trip is not None:
                cargo.setdefault(trip, []).append(order)
        for vessels in product(problem.vessels, repeat=len(cargo)):
            pairs = zip(cargo.items(), vessels, strict=True)
            with suppress(InfeasiblePlanError):
                yield evaluate(problem, {trip: Assignment(v, tuple(orders)) for (trip, orders), v in pairs})


def optimum(problem):
    return min(feasible_plans(problem), key=lambda plan: plan.objective)
