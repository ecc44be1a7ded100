"""Adds the surcharges to a round's problem."""

from collections.abc import Mapping
from typing import NamedTuple

from replanner.model import Allocation, Problem
from replanner.rolling.pricing import not_due, prices, voyage_prices
from replanner.rolling.pricing.reach import Reach
from replanner.rolling.pricing.risk import risk, voyage_risk
from replanner.rolling.pricing.scales import Scales
from replanner.state import Situation, State


class Priced(NamedTuple):
    problem: Problem
    scales: Scales
    later_trips: Mapping[str, str]
    """By order that is not yet due, the trip beyond the horizon that it can wait for."""


def with_surcharges(
    problem: Problem, state: State, situation: Situation, current: Allocation, levels: Mapping[str, int]
) -> Priced:
    """`current` is the plan that it costs something to change, and `levels` has the orders' priorities."""
    network, planning = situation.network, situation.network.settings.planning
    days_waited = {
        name: max(0.0, -max(network.axis.hour(state.first_placed[name].time), order.ready) / 24)
        for name, order in problem.orders.items()
    }
    # Where the timetable ends within the horizon, an unplanned order really is refused, and `cost` says all.
    has_risk = planning.risk_price and situation.windows.keys() - problem.trips.keys()
    later: dict[str, str] = {}
    if problem.plans_voyages:
        reach = Reach(problem)
        unpriced = {name for name, placed in situation.backlog.items() if not network.states_costs(placed)}
        scales = Scales.of_voyages(problem, reach, unpriced, planning.horizon_hours)
        unrefusable = [
            name for name, own in situation.backlog.items() if not network.states_refusal_cost(own)
        ]
        if scales.least_refusal:
            may_wait = (name for name in unrefusable if name not in levels)
            later = not_due.later_trips(problem, situation.windows, may_wait)
        terms = {
            "service": voyage_prices.service(
                problem, scales, (own for own in unrefusable if own not in later)
            ),
            "not_due": not_due.riding_along(problem, later, scales),
            "waiting": voyage_prices.waiting(problem, days_waited, planning, scales, reach, later),
            "change": prices.change(problem, current, planning, scales.change_unit),
            "risk": voyage_risk(problem, situation.windows, planning, scales, reach, later)
            if has_risk
            else None,
        }
    else:
        scales = Scales.of_orders(problem)
        terms = {
            "waiting": prices.waiting(problem, days_waited, planning, scales.worth),
            "change": prices.change(problem, current, planning, scales.change_unit),
            "risk": risk(problem, situation.windows, planning) if has_risk else None,
        }
    for name, term in terms.items():
        problem = prices.with_term(problem, name, term) if term else problem
    if not levels:
        return Priced(problem, scales, later)
    if problem.plans_voyages:
        term = voyage_prices.priority(problem, levels, planning, scales, reach)
    else:
        term = prices.priority(problem, levels, planning, scales.worth)
    return Priced(prices.with_term(problem, "priority", term), scales, later)
