"""A checked plan goes out, whatever befalls the solver and whatever events overtake it."""

import sqlite3
import threading
from contextlib import closing, contextmanager
from datetime import UTC, datetime, timedelta

import pytest

from daemon.planning.solver import WorkerSolver
from daemon.planning.worker import Worker
from tests.daemon.base import START, at, event, manifests, opening, order, reasons, vessel, window
from tests.daemon.harness import daemon_in, frozen
from tests.support.daemon_process import eventually


@contextmanager
def plans_published(client):
    seen, plans = [], client.services.plans
    with plans.listening(lambda: seen.append(plans.latest.document)):
        yield seen


@pytest.fixture
def solving(monkeypatch):
    """Set each time that a solve begins."""
    begun, solve = threading.Event(), WorkerSolver.solve_and_validate

    def announced(*arguments):
        begun.set()
        return solve(*arguments)

    monkeypatch.setattr(WorkerSolver, "solve_and_validate", announced)
    return begun


@contextmanager
def solve_held_up(client, solving, *prompts):
    with frozen(client.services.health.worker) as process:
        solving.clear()
        client.tell(*prompts)
        assert solving.wait(60)
        yield process


def test_a_plan_that_events_overtook_is_repaired_and_then_solved_again(base, solving):
    base.plan_after(*opening())
    with plans_published(base) as seen:
        with solve_held_up(base, solving, order("C")):
            base.tell(
                event("order.cancelled", 1, order="A"),
                event("vessel.unavailable", 1, vessel="V1"),
                vessel("V2"),
            )
        eventually(lambda: len(seen) == 2)
    assert [plan["events_applied"] for plan in seen] == [5, 8]
    assert [manifests(plan) for plan in seen] == [{"T1": ("V2", {"B", "C"})}] * 2
    assert set(seen[0]["risk"]["on_time_chance"]) == {"B", "C"}


def test_a_solve_for_one_order_is_told_to_stop_when_another_waits(base, monkeypatch):
    base.plan_after(*opening())
    solve, verdicts = WorkerSolver.solve_and_validate, []

    def watched(solver, given, budget):
        budget.seconds = 60
        if not verdicts:
            verdicts.append(budget.should_stop())
            base.tell(order("D"))
            verdicts.append(eventually(budget.should_stop))
        return solve(solver, given, budget)

    monkeypatch.setattr(WorkerSolver, "solve_and_validate", watched)
    base.tell(order("C"))
    assert base.plan_for(6)["version"] == 3
    assert verdicts == [False, True]


def test_a_solve_overtaken_by_a_flood_starts_over_unpublished(base, solving):
    base.plan_after(*opening())
    with solve_held_up(base, solving, order("C")):
        base.tell(*(order(f"N{number}", 0.1) for number in range(100)))
    assert base.plan_for(105)["version"] == 2


def test_when_the_solver_dies_the_repaired_plan_goes_out_and_a_solved_one_follows(base, solving):
    base.plan_after(*opening())
    with plans_published(base) as seen:
        with solve_held_up(base, solving, event("order.cancelled", 1, order="A"), order("C")) as process:
            process.kill()
        eventually(lambda: len(seen) == 2)
    assert (seen[0]["fallback"]["cause"], manifests(seen[0])) == ("failed", {"T1": ("V1", {"B"})})
    assert (seen[1]["fallback"], manifests(seen[1])) == (None, {"T1": ("V1", {"B", "C"})})
    assert base.metric("fallbacks_total", cause="failed") == 1


def test_a_solver_that_hangs_is_killed_and_the_repaired_plan_goes_out(tmp_path, solving):
    with daemon_in(tmp_path, planning={"overrun_seconds": 3}) as base:
        base.plan_after(*opening())
        with (
            plans_published(base) as seen,
            solve_held_up(base, solving, event("order.cancelled", 1, order="A")) as hung,
        ):
            eventually(lambda: seen)
            assert not hung.is_running()
        assert (seen[0]["fallback"]["cause"], manifests(seen[0])) == ("overran", {"T1": ("V1", {"B"})})
        assert base.metric("fallbacks_total", cause="overran") == 1


def test_a_twin_that_hangs_costs_the_plan_its_risk_and_nothing_else(tmp_path, monkeypatch):
    resume = Worker.resume

    def hanging(worker, _timeout_seconds):
        with frozen(worker):
            return resume(worker, 0.2)

    monkeypatch.setattr(Worker, "resume", hanging)
    with daemon_in(tmp_path) as base:
        plan = base.plan_after(*opening())
        assert (plan["risk"], plan["fallback"], manifests(plan)) == (None, None, {"T1": ("V1", {"A", "B"})})
        assert base.metric("validation_failures_total") == 1


def test_a_method_that_cannot_honour_a_rule_says_so_in_the_plan(tmp_path):
    night = {"P-51": {"open_hours": [7, 19]}}
    with daemon_in(tmp_path, planning={"method": "milp"}, installations=night) as base:
        plan = base.plan_after(*opening())
        assert plan["fallback"]["cause"] == "failed"
        assert "night" in plan["fallback"]["detail"]
        assert set(reasons(plan)) == {"A", "B"}


def test_a_plan_that_could_not_be_stored_is_not_shown_and_is_made_again(base, tmp_path):
    base.plan_after(*opening())
    with closing(sqlite3.connect(tmp_path / "psvplan.db", isolation_level=None)) as database:
        database.execute(
            "CREATE TRIGGER no BEFORE DELETE ON plans BEGIN SELECT RAISE(ABORT, 'disk full'); END"
        )
        base.tell(order("C"))
        eventually(lambda: base.metric("errors_total", part="planner"))
        assert (base.status()["version"], base.status()["pending_events"]) == (1, 1)
        assert base.get("/readyz").status_code == 503
        database.execute("DROP TRIGGER no")
    assert base.plan_for(5)["version"] == 2


def test_the_timer_moves_time_on_and_a_silent_window_is_assumed_to_sail(tmp_path):
    now = [START]
    with daemon_in(tmp_path, lambda _: now[0], planning={"replan_every_seconds": 0.1}) as base:
        base.plan_after(*opening())
        now[0] += timedelta(minutes=1)
        eventually(lambda: base.metric("validation_seconds_count") == 2)
        now[0] += timedelta(hours=13)
        plan = base.plan_where(lambda plan: plan["version"] > 1)
        assert (plan["version"], plan["events_applied"]) == (2, 4), (
            "a minute that changed nothing has no version"
        )
        assert [(trip["status"], trip["assumed"]) for trip in plan["trips"]] == [("sailing", True)]
        assert base.metric("assumptions_total") == 1
    with daemon_in(tmp_path, lambda _: now[0]) as base:
        assert base.get("/v1/orders/A").json()["status"] == "aboard"
        taken_back = base.plan_after(event("vessel.eta", 9, vessel="V1", eta=at(40)), window("T2", 50))
        assert manifests(taken_back) == {"T2": ("V1", {"A", "B"})}


def test_on_the_wall_clock_a_window_that_opens_prompts_a_plan(tmp_path):
    def in_hours(seconds):
        return (datetime.now(UTC) + timedelta(seconds=seconds) - START) / timedelta(hours=1)

    with daemon_in(tmp_path, planning={"clock": "wall", "replan_every_seconds": 3600}) as base:
        eventually(lambda: base.status()["ready"])
        hour = in_hours(0)
        base.plan_after(
            event("vessel.registered", hour, vessel="V1", capacity={"deck": 40}),
            event("berth.scheduled", hour, trip="T1", route="north", opens=at(in_hours(6)), hours=14),
            order("A", hour=hour, due=at(hour + 90)),
        )
        assert manifests(base.plan_where(lambda plan: plan["trips"][0]["assumed"])) == {"T1": ("V1", {"A"})}


def test_a_low_tank_raises_one_order_that_outlasts_a_restart(tmp_path):
    tanks = {"P-51": {"tanks": {"diesel": {"capacity": 1000, "reorder_point": 500, "use_per_day": 22}}}}

    def low(hour):
        return event("stock.reported", hour, installation="P-51", product="diesel", level=400)

    with daemon_in(tmp_path, installations=tanks) as base:
        (raised,) = base.plan_after(vessel("V1"), window("T1", 10), low(0))["orders"]
    with daemon_in(tmp_path, installations=tanks) as base:
        plan = base.plan_after(low(1))
        assert (plan["events_applied"], manifests(plan)) == (4, {"T1": ("V1", {raised})})
