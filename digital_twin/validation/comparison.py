"""Keeps those of a candidate's changes that hold up under random delays, and gives the risk of the result."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from digital_twin.validation.outcome import Outcome, Risk
from digital_twin.validation.safe_parts import doubtful_trips, refused_together, safe_parts
from digital_twin.validation.settings import TwinSettings
from digital_twin.validation.trials import Trial, Trials, has_new_clash
from replanner.model import Plan, Problem, TooRisky, evaluate, plan_rank, trips_by_order
from replanner.rolling import SolveLimit, Solver, SolverInput


class ValidatedPlan(NamedTuple):
    plan: Plan
    """The candidate, the fallback, or a plan with parts of each."""
    risk: Risk | None
    """None when validation is turned off."""


def safer_of(
    candidate: Plan, fallback: Plan, problem: Problem, settings: TwinSettings, now: float = 0.0
) -> ValidatedPlan:
    """The plan that is cheaper as planned, less any changes that cost more in the replays than they gain.

    Both plans must be feasible for `problem`, so a repair is never held back. `now` is on its axis.
    """
    cheaper, rival = sorted((fallback, candidate), key=plan_rank)
    if not settings.replications:
        return ValidatedPlan(cheaper, None)
    chosen = Outcome(problem, cheaper, settings, now)
    if settings.replications == 1 or rival.allocation == cheaper.allocation:
        return ValidatedPlan(cheaper, chosen.risk)
    other = Outcome(problem, rival, settings, now)
    if cheaper is fallback:
        is_safer = Trial.of(chosen, other).passes and not has_new_clash(rival, cheaper)
        chosen = other if is_safer else chosen
        return ValidatedPlan(chosen.plan, chosen.risk)
    return _with_safe_changes(problem, Trial.of(other, chosen), settings, now)


def repeatable_solver(steps: int, settings: TwinSettings, seed: int = 0) -> Solver:
    """Solves and validates as the daemon does, with a number of steps in place of its time limit."""

    def solver(given: SolverInput) -> Plan:
        candidate = given._replace(seed=seed).solve(SolveLimit.repeatable(steps))
        return safer_of(candidate, given.fallback, given.problem, settings).plan

    return solver


def _with_safe_changes(problem: Problem, whole: Trial, settings: TwinSettings, now: float) -> ValidatedPlan:
    """`whole` is the change from the fallback to a candidate that is cheaper as planned."""
    fallback, candidate = whole.before, whole.after
    trials = Trials(problem, settings, now)
    if not (doubtful := doubtful_trips(problem, whole, trials.interference)):
        return ValidatedPlan(candidate.plan, candidate.risk)
    if problem.plans_voyages:
        # Voyages are so entwined that a trial is often of whole plans.
        trials.remember(fallback)
        trials.remember(candidate)
    kept = safe_parts(problem, fallback.plan.allocation, candidate.plan.allocation, doubtful, trials)
    mixed = trials.outcome_of(evaluate(problem, kept.allocation))
    # A trial replays only nearby trips, so whole plans have the last word.
    gains_on_average = mixed.risk.expected_objective < fallback.risk.expected_objective
    is_clear = not has_new_clash(mixed.plan, fallback.plan, candidate.plan)
    chosen = mixed if is_clear and (gains_on_average or Trial.of(fallback, mixed).passes) else fallback
    rest = Trial.of(chosen, candidate)
    if whole.passes and rest.passes:
        return ValidatedPlan(candidate.plan, candidate.risk)
    refused = {
        **refused_together(problem, rest, trials.interference),
        **candidate.plan.too_risky,
        **kept.too_risky,
    }
    plan = replace(chosen.plan, too_risky=_still_worse_off(problem, chosen.plan, refused))
    return ValidatedPlan(plan.with_bound(candidate.plan.bound), chosen.risk)


def _still_worse_off(problem: Problem, plan: Plan, refused: Mapping[str, TooRisky]) -> dict[str, TooRisky]:
    """Those orders that `plan` leaves out, or leaves late where the other trip is in time or sooner."""
    placed, late = trips_by_order(plan.allocation), set(plan.late)

    def is_worse_off(name: str, other: TooRisky) -> bool:
        if name not in placed or other.trip not in problem.trips:
            return other.trip in problem.trips
        is_sooner = problem.trips[other.trip].opens < problem.trips[placed[name]].opens
        return name in late and other.trip != placed[name] and (other.on_time or is_sooner)

    return {name: other for name, other in refused.items() if is_worse_off(name, other)}
