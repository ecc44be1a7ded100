from dataclasses import replace
from random import Random

import pytest

from replanner import solve
from replanner.errors import InputError
from replanner.model import Order, Problem, Product, Route, Trip, Vessel
from replanner.model.allocation import Assignment
from replanner.model.draft import Draft
from replanner.model.plan import evaluate
from replanner.solvers.budget import Budget
from replanner.solvers.thesis.alns import alns, branched_alns, destroy, repair
from replanner.solvers.thesis.alns.repair import greedy_start, random_start
from replanner.solvers.thesis.alns.search import (
    HISTORY_ITERATIONS,
    OperatorClass,
    Roulette,
    hill_climbing,
    late_acceptance,
)
from tests.replanner.problems import random_problem

((DESTROYERS, REPAIRERS),) = alns.classes


def base(orders, vessels, trips=1):
    """Orders are (quantity, refusal cost) and vessels (capacity, ETA); both are named by their position."""
    return Problem(
        {"deck": Product(0, 0)},
        {"north": Route(("A",), (8, 8))},
        {f"T{n}": Trip(f"T{n}", "north", 100, 14) for n in range(trips)},
        {str(n): Vessel(str(n), {"deck": room}, eta) for n, (room, eta) in enumerate(vessels)},
        {str(n): Order(str(n), "A", "deck", size, 500, cost, 0) for n, (size, cost) in enumerate(orders)},
    )


def test_there_are_eight_operators_of_each_kind_in_both_searches():
    vessels, orders = branched_alns.classes
    assert len(set(DESTROYERS)) == len(set(REPAIRERS)) == 8
    assert (vessels.destroyers + orders.destroyers, vessels.repairers + orders.repairers) == alns.classes[0]


@pytest.mark.parametrize("repairer", REPAIRERS)
def test_every_pair_of_operators_keeps_a_plan_feasible(repairer):
    for seed, destroyer in enumerate(DESTROYERS * 3):
        problem = random_problem(
            seed, orders=14, trips=5, vessels=3, steered=True, backload=True, paced=seed % 2
        )
        draft, rng = Draft(problem, solve(problem, "fifo").allocation), Random(seed)
        destroyer(draft, 0.5, rng)
        left = dict(draft.trip_of)
        evaluate(problem, draft.allocation())
        repairer(draft, rng, Budget())
        evaluate(problem, draft.allocation())
        assert left.items() <= draft.trip_of.items()


@pytest.mark.parametrize(
    ("operator", "removed"),
    [(destroy.largest_orders, "0"), (destroy.cheapest_orders, "1"), (destroy.least_dense_orders, "2")],
)
def test_each_order_removal_takes_its_own_kind(operator, removed):
    problem = base([(9, 9), (1, 0.5), (8, 1), (2, 5)], [(20, 0)])
    draft = Draft(problem, {"T0": Assignment("0", tuple(problem.orders))})
    operator(draft, 0.25, Random(0))
    assert problem.orders.keys() - draft.trip_of.keys() == {removed}


def four_trips():
    problem = base([(1, 1), (9, 1), (2, 1), (10, 1)], [(50, 0), (10, 40), (51, 1), (11, 41)], trips=4)
    return Draft(problem, {f"T{n}": Assignment(str(n), (str(n),)) for n in range(4)})


def test_the_idlest_vessel_is_removed_with_its_cargo():
    destroy.emptiest_vessels(draft := four_trips(), 0.25, Random(0))
    assert (set(draft.voyages), set(draft.trip_of)) == ({"T1", "T2", "T3"}, {"1", "2", "3"})


@pytest.mark.parametrize("operator", [destroy.related_vessels, destroy.related_orders])
def test_shaw_removal_takes_those_that_are_alike(operator):
    left = set()
    for seed in range(10):
        operator(draft := four_trips(), 0.5, Random(seed))
        left.add(tuple(draft.trip_of))
    assert left == {("0", "2"), ("1", "3")}


@pytest.mark.parametrize(
    ("operator", "loaded"),
    [
        (repair.smallest_orders, {"0", "1"}),
        (repair.costliest_orders, {"4"}),
        (repair.densest_orders, {"0", "3"}),
        (repair.exact_orders, {"1", "2"}),
    ],
)
def test_each_order_repair_loads_its_own_kind(operator, loaded):
    draft = Draft(base([(1, 1), (5, 9), (5, 9), (6, 12), (10, 14)], [(10, 0)]), {"T0": Assignment("0")})
    operator(draft, Random(0), Budget())
    assert set(draft.trip_of) == loaded


@pytest.mark.parametrize(
    ("operator", "vessel"), [(repair.largest_vessels, "1"), (repair.latest_vessels, "2")]
)
def test_each_vessel_repair_picks_its_own_kind_and_fills_it(operator, vessel):
    draft = Draft(base([(1, 1)], [(5, 0), (9, 10), (5, 90), (99, 101)]))
    operator(draft, Random(0), Budget())
    assert draft.allocation() == {"T0": Assignment(vessel, ("0",))}


def test_the_greedy_start_loads_the_smallest_and_the_random_one_any():
    def cargoes(start):
        drafts = [Draft(base([(3, 1), (2, 1), (1, 1)], [(3, 0)])) for _ in range(10)]
        for seed, draft in enumerate(drafts):
            start(draft, Random(seed), Budget())
        return {"".join(sorted(draft.trip_of)) for draft in drafts}

    assert cargoes(greedy_start) == {"12"}
    assert cargoes(random_start) == {"12", "0"}


def test_only_late_acceptance_takes_a_worse_plan_and_only_for_a_while():
    assert not hill_climbing(10)(8, 5)
    accepts = late_acceptance(10)
    assert accepts(8, 5)
    assert not any([accepts(11, 5) for _ in range(HISTORY_ITERATIONS)])  # noqa: C419  every call counts
    assert not accepts(8, 5)


def test_a_weight_moves_towards_its_score():
    roulette = Roulette([0, 1], memory=0.8)
    drawn = roulette.draw(Random(0))
    roulette.reward(10)
    assert (roulette.weights[drawn], roulette.weights[1 - drawn]) == (pytest.approx(2.8), 1)


def test_options_choose_the_start_and_the_acceptance_rule():
    varied = branched_alns.with_options(["random-start", "hill-climbing"])
    assert varied == replace(branched_alns, construct=random_start, acceptance=hill_climbing)
    with pytest.raises(InputError, match="unknown ALNS option 'annealing': choose from greedy-start"):
        alns.with_options(["annealing"])


def test_an_operator_of_ones_own_can_be_plugged_in():
    def clear(draft, share, rng):
        for order in list(draft.trip_of):
            draft.unload(draft.problem.orders[order])

    method = replace(alns, classes=(OperatorClass((clear,), (repair.costliest_orders,)),))
    found = method(base([(1, 1), (10, 14)], [(10, 0)]), {}, Budget(iterations=1))
    assert found.allocation == {"T0": Assignment("0", ("1",))}
