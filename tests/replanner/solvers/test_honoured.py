"""Each method and bound honours the rules that it lists, and the others are refused by name."""

import re
import subprocess
import sys
from dataclasses import replace
from functools import cache
from itertools import count, islice

import pytest

from replanner import solve
from replanner.errors import InfeasiblePlanError, UnsupportedProblemError
from replanner.model import Installation
from replanner.model.plan import evaluate
from replanner.model.rules import VOYAGE_RULES, Rule
from replanner.solvers import catalogue, honoured
from replanner.solvers.bounds.certificate import lower_bounds
from replanner.solvers.budget import Budget
from replanner.solvers.catalogue import method_named
from replanner.solvers.milp import routes
from replanner.tables.svpp.generator import generate
from tests.replanner.problems import feasible_plans, optimum, random_problem, with_outages

METHOD_RULES = [
    (name, rule, rule in entry.honours) for name, entry in catalogue._METHODS.items() for rule in Rule
]
THESIS_RULES = [rule for rule in Rule if rule not in VOYAGE_RULES]
"""`voyages/` tests how the others are honoured."""
HONOURED = [(name, rule) for name, rule, honours in METHOD_RULES if honours and rule in THESIS_RULES]
REFUSED = [(name, rule) for name, rule, honours in METHOD_RULES if not honours]
EXACT = {"auto": 20_000, "milp": 100_000, "milp-thesis": 100_000}
"""The iterations in which these methods find a small problem's optimum."""


def in_order(rules):
    return [rule for rule in Rule if rule in rules]


def with_and_without(rule, seed):
    """A random problem that uses at most this rule, and the same one with no rule."""
    full = random_problem(seed, orders=4, steered=True, backload=True, paced=True)
    plain = random_problem(seed, orders=4, backload=True)
    backloaded, limited = plain.orders, plain.vessels
    plain = replace(
        plain,
        orders={name: replace(order, backload=False) for name, order in backloaded.items()},
        vessels={name: replace(vessel, max_trips=None) for name, vessel in limited.items()},
    )
    places = full.installations.items()
    changes = {
        Rule.BACKLOAD: {"orders": backloaded},
        Rule.READY_TIMES: {"orders": {n: replace(o, backload=False) for n, o in full.orders.items()}},
        Rule.REQUIRED_TRIPS: {"required": {t: own._replace(orders=()) for t, own in full.required.items()}},
        Rule.SURCHARGES: {"surcharges": full.surcharges},
        Rule.SAILING_PACE: {"sailing_pace": full.sailing_pace},
        Rule.HANDLING_PACE: {"installations": {n: Installation({}, p.handling_pace) for n, p in places}},
        Rule.OWN_HANDLING_RATES: {"installations": {n: Installation({"deck": 3}) for n, _ in places}},
        Rule.TURNAROUND: {"turnaround_hours": 5},
        Rule.TRIP_LIMITS: {"vessels": limited},
        Rule.OUTAGES: {"vessels": with_outages(plain, seed).vessels},
        Rule.ON_TIME_WHEN_HANDLED: {"on_time": "handled"},
        Rule.ITINERARIES: {"itineraries": "route"},
        Rule.OWN_STOPS: {"trips": {n: replace(t, stops=("A",)) for n, t in plain.trips.items()}},
        Rule.SPEEDS: {"vessels": {n: replace(v, max_knots=14) for n, v in plain.vessels.items()}},
        Rule.VOYAGE_COSTS: {"vessels": {n: replace(v, hire_per_day=1) for n, v in plain.vessels.items()}},
        Rule.END_OF_HIRE: {"vessels": {n: replace(v, hired_until=9) for n, v in plain.vessels.items()}},
        Rule.WAITING_WINDOWS: {"trips": {n: replace(t, may_wait_hours=1) for n, t in plain.trips.items()}},
        Rule.CALL_HOURS: {"installations": {"A": Installation(call_hours=1)}},
    }
    return replace(plain, **changes[rule]), plain


def objective_in(problem, allocation):
    try:
        return evaluate(problem, allocation).objective
    except InfeasiblePlanError:
        return float("inf")


@cache
def problems_decided_by(rule):
    """Problems, each with its best plan, whose optimum would be missed by overlooking the rule."""
    pairs = (with_and_without(rule, seed) for seed in count())
    solved = ((problem, optimum(problem), plain) for problem, plain in pairs if problem.rules)
    decided = (
        (problem, best)
        for problem, best, plain in solved
        if objective_in(problem, optimum(plain).allocation) > best.objective + 1e-6
    )
    return list(islice(decided, 4))


@pytest.mark.parametrize("rule", Rule)
def test_a_problem_lists_just_the_rules_that_it_uses(rule):
    assert {with_and_without(rule, seed)[0].rules for seed in range(9)} - {frozenset()} == {frozenset({rule})}
    assert not with_and_without(rule, 0)[1].rules


@pytest.mark.parametrize(("method", "rule"), HONOURED)
def test_a_method_honours_each_rule_that_it_lists(method, rule):
    for problem, best in problems_decided_by(rule):
        run = method_named(method, problem.rules)
        found = run(problem, problem.required, Budget(iterations=EXACT.get(method, 10)))
        plan = evaluate(problem, found.allocation)
        if method in EXACT:
            assert plan.objective == pytest.approx(best.objective)
        if found.bound is not None:
            assert rule in honoured.BY_MILP_BOUND
            assert found.bound <= best.cost + 1e-6


@pytest.mark.parametrize("rule", in_order(honoured.BY_MILP))
def test_autos_finish_honours_each_rule_that_it_lists(rule):
    for problem, best in problems_decided_by(rule):
        emptied = {trip: own._replace(orders=()) for trip, own in best.allocation.items()}
        polished = evaluate(problem, routes.polish_routes(problem, emptied, Budget()))
        assert polished.objective == pytest.approx(best.objective)


@pytest.mark.parametrize("rule", in_order(honoured.BY_LAGRANGIAN_BOUND))
def test_the_bound_is_true_under_each_rule_that_it_lists(rule):
    for problem, _ in problems_decided_by(rule):
        cheapest = min(feasible_plans(problem), key=lambda plan: plan.cost)
        assert max(lower_bounds(problem, cheapest.allocation, Budget())) <= cheapest.cost


def test_auto_gives_no_bound_under_a_rule_that_the_bound_does_not_list(monkeypatch):
    problem = replace(generate(installations=5, vessels=2, products=1, seed=1), turnaround_hours=1)
    assert solve(problem, time_limit=2).bound is not None
    monkeypatch.setattr(honoured, "BY_LAGRANGIAN_BOUND", honoured.BY_LAGRANGIAN_BOUND - {Rule.TURNAROUND})
    assert solve(problem, time_limit=2).bound is None


@pytest.mark.parametrize(("method", "rule"), REFUSED)
def test_any_other_rule_is_refused_by_name(method, rule):
    problem = next(problem for seed in count() if (problem := with_and_without(rule, seed)[0]).rules)
    able = "auto or rf-days" if rule in VOYAGE_RULES else "auto, fifo, rf-days, alns or alns-b"
    message = f"method {method} cannot plan for {rule.value}: use {able}"
    with pytest.raises(UnsupportedProblemError, match=f"^{re.escape(message)}$"):
        solve(problem, method, iterations=1)


def test_a_refusal_loads_no_solver():
    check = """
import sys, replanner
from tests.replanner.problems import random_problem
try:
    replanner.solve(random_problem(0, paced=True), "milp")
except ValueError as error:
    print(error, {"cvxpy", "highspy", "numba"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", check], text=True) == (
        "method milp cannot plan for weather that slows work, nor for installations that close at night or "
        "in high waves: use auto, fifo, rf-days, alns or alns-b set()\n"
    )
