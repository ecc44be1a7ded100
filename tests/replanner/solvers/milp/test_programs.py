"""The formulations as matrices, and the process that HiGHS runs in."""

import math
import multiprocessing
import threading
from contextlib import suppress
from time import monotonic

import psutil
import pytest
from scipy import sparse

from replanner import solve
from replanner.model.plan import evaluate
from replanner.solvers.budget import Budget
from replanner.solvers.milp import running as programs
from replanner.solvers.milp.incumbent import Incumbent
from replanner.solvers.milp.placings import Placings
from replanner.solvers.milp.running import solve_program
from replanner.solvers.milp.thesis_model import ThesisModel
from replanner.solvers.milp.tight_model import TightModel
from replanner.tables.svpp.generator import generate
from tests.replanner.problems import random_problem


def model_of(problem, formulate=TightModel):
    return formulate(Placings(problem, {trip.id: problem.vessels_allowed(trip) for trip in problem.schedule}))


def solvers_running():
    found = set()
    for child in psutil.Process().children():
        with suppress(psutil.NoSuchProcess):
            found |= {child} if "replanner.solvers.milp.child_process" in " ".join(child.cmdline()) else set()
    return found


@pytest.mark.parametrize("formulate", [TightModel, ThesisModel])
def test_any_plan_is_a_solution_with_the_same_objective(formulate):
    """HiGHS drops an infeasible start without a word."""
    problems = [
        random_problem(n, orders=14, trips=7, vessels=3, steered=n % 2, backload=n % 3) for n in range(25)
    ]
    for problem in [*problems, generate(installations=12, vessels=3, products=2, weeks=2)]:
        plan, model = solve(problem, "fifo"), model_of(problem, formulate)
        program, values = model.program, model.values(plan.allocation)
        by_columns = program.coefficients, program.rows, program.column_starts
        rows = sparse.csc_array(by_columns, shape=(len(program.row_lower), len(values))) @ values
        assert (program.row_lower - 1e-6 <= rows).all()
        assert (rows <= program.row_upper + 1e-6).all()
        assert ((program.lower <= values) & (values <= program.upper)).all()
        assert program.offset + program.cost @ values == pytest.approx(plan.objective)
        assert evaluate(problem, model.allocation(values)).objective == pytest.approx(plan.objective)


def test_the_tight_model_has_the_stronger_relaxation():
    problem = generate(installations=12, vessels=2, products=2)
    tight, thesis = (
        solve_program(model_of(problem, formulate).program.integer_only([]), None, Budget()).bound
        for formulate in (TightModel, ThesisModel)
    )
    assert 0 < thesis < tight


def isolated_cost(answers):
    programs.ISOLATE_ABOVE_NONZEROS = 0
    answers.put(solve(generate(installations=9, vessels=2, products=1), "milp", time_limit=600).cost)


def test_highs_runs_in_a_child_of_a_spawned_worker_and_gives_the_same_optimum():
    context = multiprocessing.get_context("spawn")
    answers = context.Queue()
    worker = context.Process(target=isolated_cost, args=(answers,), daemon=True)
    worker.start()
    here = solve(generate(installations=9, vessels=2, products=1), "milp", iterations=100_000)
    assert answers.get(timeout=120) == pytest.approx(here.cost)
    worker.join()


def test_a_stop_kills_the_child_and_keeps_what_it_had_found(monkeypatch):
    monkeypatch.setattr(programs, "ISOLATE_ABOVE_NONZEROS", 0)
    problem, stop, seen = generate(installations=20, vessels=3, products=4), threading.Event(), set()
    model = model_of(problem)

    def on_solution(_values):
        seen.update(solvers_running())
        stop.set()

    result = solve_program(model.program, None, Budget(monotonic() + 600, stop=stop), on_solution=on_solution)
    assert result.values is not None
    assert not result.optimal
    assert seen
    assert not any(child.is_running() for child in seen)


def test_a_child_that_dies_is_an_error_and_not_a_hang(monkeypatch):
    monkeypatch.setattr(programs, "ISOLATE_ABOVE_NONZEROS", 0)
    program = model_of(generate(installations=20, vessels=3, products=4)).program
    with pytest.raises(RuntimeError, match="ended without an answer"):
        solve_program(program, None, Budget(monotonic() + 600), on_solution=kill_solvers)


def kill_solvers(_values):
    for child in solvers_running():
        child.kill()


@pytest.mark.parametrize("claim", [-math.inf, math.nan, 1e6])
def test_a_bound_that_cannot_be_true_is_dropped(claim, false_bounds):
    assert Incumbent(random_problem(0), {}, Budget()).found(claim).bound is None
    assert len(false_bounds.take()) == (claim > 0)
