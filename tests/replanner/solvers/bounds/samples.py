"""Problems small enough for exhaustive search."""

import random
from dataclasses import replace
from functools import cache

from replanner.model import Order, Problem, Product, Route, Trip, Vessel
from tests.replanner.problems import feasible_plans, random_problem


def least_cost(problem):
    return min(plan.cost for plan in feasible_plans(problem))


@cache
def solved(seed):
    problem = random_problem(seed, steered=bool(seed & 1), backload=bool(seed & 2), paced=bool(seed & 4))
    return problem, least_cost(problem)


def shuttle(orders, *, opens=(0,), sail_hours=(1, 1), capacity=10, max_trips=None, **more):
    """One vessel and one route. A unit takes 0.1 h in port and 1 h offshore."""
    return Problem(
        products={"deck": Product(0.1, 1)},
        routes={"R": Route(tuple("AB"[: len(sail_hours) - 1]), sail_hours)},
        trips={f"T{n}": Trip(f"T{n}", "R", hour, 9) for n, hour in enumerate(opens)},
        vessels={"V": Vessel("V", {"deck": capacity}, max_trips=max_trips)},
        orders={f"O{n}": replace(order, id=f"O{n}") for n, order in enumerate(orders)},
        **more,
    )


def order(quantity, due=99, refuse_cost=4, at="A", **more):
    return Order("", at, "deck", quantity, due, refuse_cost, 1, **more)


def crowded(seed):
    """More than one vessel can carry in time, so that its trips compete."""
    rng = random.Random(seed)
    orders = [
        order(rng.randint(1, 7), rng.choice([2, 5, 9, 14, 99]), rng.randint(1, 9), rng.choice("AB"))
        for _ in range(5)
    ]
    opens = [rng.choice([0, 3, 6, 9, 12, 16]) for _ in range(3)]
    return shuttle(
        orders, opens=opens, sail_hours=(1, rng.choice([1, -0.3]), 1), max_trips=rng.choice([None, 2])
    )
