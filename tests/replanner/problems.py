"""Small random problems full of edge cases, and their optimum by exhaustive search."""

import math
import random
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise, product

from replanner.errors import InfeasiblePlanError
from replanner.geography import miles_between
from replanner.model import Installation, Order, Problem, Product, Route, Trip, Vessel
from replanner.model.allocation import Assignment
from replanner.model.draft import Draft
from replanner.model.pace import Pace
from replanner.model.plan import evaluate
from replanner.model.surcharge import Ramp, Surcharge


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


def voyage_problem(seed, *, itineraries=None, speeds=True, waits=True, **options):
    """A `random_problem` with positions, fuel, hire, call hours and, unless turned off, speeds and waits.

    Some legs are stated and some are great circles. Under `steered`, itineraries have prices and orders too.
    """
    rng, problem = random.Random(f"voyages {seed}"), random_problem(seed, **options)
    itineraries = itineraries or rng.choice(["fixed", "route", "free", "free"])
    places = sorted({stop for route in problem.routes.values() for stop in route.stops})
    positions = {name: (60 + rng.uniform(-0.3, 0.3), 4 + rng.uniform(-0.6, 0.6)) for name in places}
    sites = {
        name: replace(problem.installation(name), call_hours=rng.choice([0, 0, 0.5]), occupied=occupied)
        for name in places
        for occupied in [rng.choice([(), (), ((1.0, 3.0),)]) if itineraries != "fixed" else ()]
    }
    trips = {
        name: _voyage_trip(rng, trip, places, itineraries, waits) for name, trip in problem.trips.items()
    }
    vessels = {name: _voyage_vessel(rng, vessel, speeds) for name, vessel in problem.vessels.items()}
    routes = {name: replace(own, from_positions=rng.random() < 0.5) for name, own in problem.routes.items()}
    for name, route in routes.items():
        if route.from_positions:
            points = [(60.0, 4.7), *map(positions.get, route.stops), (60.0, 4.7)]
            routes[name] = replace(
                route, sail_hours=tuple(miles_between(*leg) / 12 for leg in pairwise(points))
            )
    problem = replace(
        problem,
        products={**problem.products, "deck": Product(0.2, 0.3, rng.choice([None, 0.05]))},
        routes=routes,
        trips=trips,
        vessels=vessels,
        installations=sites,
        itineraries=itineraries,
        port=(60.0, 4.7),
        positions=positions,
        fuel_per_tonne=rng.choice([0, 0.3, 0.3, 1]),
        on_time=rng.choice(["arrival", "arrival", "handled"]),
        required={},
    )
    return _steered_voyages(problem, rng) if options.get("steered") else problem


def _voyage_trip(rng, trip, places, itineraries, waits):
    trip = replace(trip, may_wait_hours=rng.choice([0, 0, 4, 12]) if waits else 0)
    if rng.random() < 0.2:
        stops = tuple(rng.sample(places, rng.choice([1, 2, 3])))
        return replace(trip, stops=stops, stops_pinned=rng.random() < 0.5)
    return replace(trip, route="") if itineraries == "free" and rng.random() < 0.5 else trip


def _voyage_vessel(rng, vessel, speeds):
    knots = rng.choice([10, 12, 12])
    limits = rng.choice([(knots, knots), (8, 14), (10, 15)]) if speeds else (knots, knots)
    return replace(
        vessel,
        knots=knots,
        min_knots=limits[0],
        max_knots=limits[1],
        sailing_fuel=rng.choice([9, 12, 15]),
        working_fuel=4,
        waiting_fuel=rng.choice([0, 3]),
        hire_per_day=rng.choice([0, 0, 4]),
        hired_until=rng.choice([math.inf, math.inf, 14, 25]),
    )


def _steered_voyages(problem, rng):
    def some_stops():
        return tuple(rng.sample(sorted(problem.positions), 3))

    def ramp():
        begins = rng.choice([0, 3, 8])
        return Ramp(begins, begins + rng.choice([1, 10]), rng.choice([0.25, 2]))

    term = Surcharge(
        put_off={name: (ramp(), ramp()) for name in problem.orders if rng.random() < 0.3},
        overdue={name: 0.1 for name in problem.orders if rng.random() < 0.3},
        legs_changed={name: (some_stops(), 0.2) for name in problem.trips if rng.random() < 0.4},
    )
    problem = replace(
        problem,
        surcharges={**problem.surcharges, "voyages": term},
        stop_order={name: some_stops() for name in problem.trips if rng.random() < 0.3},
    )
    draft, trip = Draft(problem), rng.choice(problem.schedule)
    if not (free := draft.free_vessels(trip)):
        return problem
    draft.assign(trip, rng.choice(free))
    for order in problem.orders.values():
        if problem.may_carry(trip, order) and rng.random() < 0.4:
            draft.try_load(order, trip.id)
    return replace(problem, required=draft.assignments())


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
