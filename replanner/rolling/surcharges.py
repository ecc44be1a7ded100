"""Adds the surcharges to a round's problem."""

from collections.abc import Mapping

from replanner.model import Allocation, Problem
from replanner.rolling import prices, voyage_prices
from replanner.rolling.reach import Reach
from replanner.rolling.risk import risk, voyage_risk
from replanner.rolling.scales import Scales
from replanner.state import Situation, State


def with_surcharges(
    problem: Problem, state: State, situation: Situation, current: Allocation, levels: Mapping[str, int]
) -> tuple[Problem, Scales]:
    """`current` is the plan that it costs something to change, and `levels` has the orders' priorities."""
    network, planning = situation.network, situation.network.settings.planning
    days_waited = {
        name: max(0.0, -max(network.axis.hour(state.first_placed[name].time), order.ready) / 24)
        for name, order in problem.orders.items()
    }
    # Where the timetable ends within the horizon, an unplanned order really is refused, and `cost` says all.
    has_risk = planning.risk_price and situation.windows.keys() - problem.trips.keys()
    if problem.plans_voyages:
        reach = Reach(problem)
        unpriced = {name for name, placed in situation.backlog.items() if not network.states_costs(placed)}
        scales = Scales.of_voyages(problem, reach, unpriced, planning.horizon_hours)
        terms = {
            "service": voyage_prices.service(problem, scales),
            "waiting": voyage_prices.waiting(problem, days_waited, planning, scales, reach),
            "change": prices.change(problem, current, planning, scales.change_unit),
            "risk": voyage_risk(problem, situation.windows, planning, scales, reach) if has_risk else None,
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
        return problem, scales
    if problem.plans_voyages:
        term = voyage_prices.priority(problem, levels, planning, scales, reach)
    else:
        term = prices.priority(problem, levels, planning, scales.worth)
    return prices.with_term(problem, "priority", term), scales
