import math
import subprocess
import sys
import threading
from dataclasses import replace
from itertools import count, pairwise

import pytest

from replanner import solve
from replanner.model.allocation import Assignment
from replanner.model.pace import Pace
from replanner.solvers.bounds.certificate import lower_bounds, prepare
from replanner.solvers.bounds.pricing import price_modes
from replanner.solvers.bounds.vessel_paths import adjust_fees, route_vessels
from replanner.solvers.budget import Budget
from replanner.tables.svpp.generator import generate
from replanner.tables.svpp.reader import read_svpp
from tests.replanner.problems import feasible_plans
from tests.replanner.solvers.bounds.samples import crowded, least_cost, order, shuttle, solved


class StopsAfter(threading.Event):
    """Counts as set from the given look on, so that a run is cut off at the same place every time."""

    def __init__(self, looks):
        super().__init__()
        self.looks, self.limit = count(1), looks

    def is_set(self):
        return next(self.looks) > self.limit


def bounds_of(problem, **limits):
    return list(lower_bounds(problem, problem.required, Budget(**limits)))


def last_bound(problem):
    """Stops at the optimum, as the search does."""
    best = min(feasible_plans(problem), key=lambda plan: plan.cost)
    return list(lower_bounds(problem, best.allocation, Budget()))[-1]


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.slow
def test_bounds_rise_and_never_pass_the_optimum(seed):
    problem, optimum = solved(seed)
    bounds = bounds_of(problem)
    assert all(earlier < later for earlier, later in pairwise(bounds))
    assert 0 <= bounds[0] <= bounds[-1] <= optimum


@pytest.mark.parametrize("seed", range(40))
def test_an_interrupted_run_gives_true_bounds_and_stops_at_once(seed):
    problem, optimum = solved(seed)
    stop = StopsAfter(seed**2)
    assert all(bound <= optimum for bound in bounds_of(problem, stop=stop))
    assert next(stop.looks) <= seed**2 + 2


@pytest.mark.parametrize("seed", range(12))
def test_bounds_hold_where_trips_compete_for_a_vessel(seed):
    problem = crowded(seed)
    assert bounds_of(problem)[-1] <= least_cost(problem)


def test_nearly_every_small_optimum_is_proved_at_a_steady_pace():
    problems = [solved(seed) for seed in range(40) if not seed & 4]
    assert sum(last_bound(problem) == optimum for problem, optimum in problems) >= 0.9 * len(problems)


CASES = {
    "orders are not split": (shuttle([order(6), order(6)]), 5),
    "thirds fill a hold exactly": (shuttle([order(10 / 3)] * 4), 5),
    "an arrival on the hour it is due": (shuttle([order(7, due=1.7)]), 0),
    "loading makes it late": (shuttle([order(7, due=1.6)]), 1),
    "handling delays the next stop": (shuttle([order(5), order(1, 4, at="B")], sail_hours=(1, 1, 1)), 1),
    "a leg of negative hours": (shuttle([order(1, 0.8, at="B")], sail_hours=(1, -0.3, 1)), 0),
    "back just in time": (shuttle([order(10)] * 2, opens=(0, 13)), 0),
    "back just too late": (shuttle([order(10)] * 2, opens=(0, 12.9)), 5),
    "turnaround": (shuttle([order(10)] * 2, opens=(0, 13), turnaround_hours=0.5), 5),
    "voyages of no length": (shuttle([order(0)] * 2, opens=(0, 0), sail_hours=(0, 0), capacity=0), 0),
    "any number of trips": (shuttle([order(10)] * 4, opens=(0, 20, 40, 60)), 0),
    "three trips of four": (shuttle([order(10)] * 4, opens=(0, 20, 40, 60), max_trips=3), 5),
    "no trip allowed": (shuttle([order(1)], max_trips=0), 5),
    "endless capacity and time": (shuttle([order(50, math.inf)] * 2, capacity=math.inf), 5),
    "not ready": (shuttle([order(1, ready=1)]), 5),
    "backload takes the space that cargo left": (shuttle([order(10), order(10, backload=True)]), 0),
    "backload has its limit": (shuttle([order(6, backload=True)] * 2), 5),
    "weather": (shuttle([order(1, due=1.5)], sailing_pace=Pace((0,), (0.5,))), 1),
    "a required order displaces a dearer one": (
        shuttle([order(6), order(6, refuse_cost=9)], required={"T0": Assignment("V", ("O0",))}),
        10,
    ),
    "a required trip keeps the vessel away": (
        shuttle([order(6, ready=1)], opens=(0, 1), required={"T0": Assignment("V", ())}),
        5,
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_each_rule_counts_exactly(case):
    problem, optimum = CASES[case]
    assert least_cost(problem) == optimum
    assert last_bound(problem) == optimum


@pytest.mark.parametrize("missing", ["orders", "vessels", "trips"])
def test_an_empty_problem_is_bounded_by_its_only_plan(missing):
    problem = replace(shuttle([order(1)]), **{missing: {}})
    assert bounds_of(problem) == [0 if missing == "orders" else 5]


def test_a_spent_budget_gives_nothing():
    assert bounds_of(shuttle([order(1)]), deadline=0) == []


def test_an_incumbent_only_ends_the_run():
    problem = generate(installations=8, vessels=2, products=1, seed=3)
    fifo = solve(problem, "fifo")
    helped = list(lower_bounds(problem, fifo.allocation, Budget(stop=StopsAfter(2000))))
    assert helped == bounds_of(problem, stop=StopsAfter(2000))
    assert helped[0] < helped[-1] < fifo.cost


def test_nothing_is_left_to_compile_after_prepare():
    prepare()
    bounds_of(generate(installations=8, vessels=2, products=4), stop=StopsAfter(2000))
    assert [len(kernel.signatures) for kernel in (price_modes, route_vessels, adjust_fees)] == [1, 1, 1]


def test_importing_it_loads_no_solver():
    imports = "import sys, replanner.solvers.bounds.certificate"
    check = imports + "; sys.exit(bool({'cvxpy', 'highspy'} & set(sys.modules)))"
    subprocess.run([sys.executable, "-c", check], check=True)


def test_a_published_optimum_is_bounded_within_one_percent(svpp_dir):
    problem, optimum = read_svpp(svpp_dir / "instances" / "K5-C30-V3-P3"), 1897.89
    close = next(bound for bound in lower_bounds(problem, {}, Budget()) if bound > 0.99 * optimum)
    assert close <= optimum
