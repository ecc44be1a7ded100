"""The rules that each way of planning, and each bound, honours. A rule that is not listed is refused.

A method honours a rule if its plans keep to it, and a bound does if it stays true under it.
"""

from replanner.model import VOYAGE_RULES, Rule

_LINEAR_RULES = frozenset(
    {
        Rule.BACKLOAD,
        Rule.READY_TIMES,
        Rule.REQUIRED_TRIPS,
        Rule.OWN_HANDLING_RATES,
        Rule.TURNAROUND,
        Rule.TRIP_LIMITS,
    }
)
"""Under these, a trip's times are sums of its cargo's hours. Add a new rule below, where it is honoured."""

_PACES = frozenset({Rule.SAILING_PACE, Rule.HANDLING_PACE})

BY_SEARCH = _LINEAR_RULES | _PACES | {Rule.SURCHARGES, Rule.OUTAGES, Rule.ON_TIME_WHEN_HANDLED}
BY_VOYAGE_SEARCH = BY_SEARCH | VOYAGE_RULES
BY_FIFO = _LINEAR_RULES | _PACES | {Rule.SURCHARGES, Rule.OUTAGES, Rule.ON_TIME_WHEN_HANDLED}
BY_ALNS = _LINEAR_RULES | _PACES | {Rule.SURCHARGES, Rule.OUTAGES, Rule.ON_TIME_WHEN_HANDLED}
BY_MILP = _LINEAR_RULES | {Rule.SURCHARGES}
"""Every model that HiGHS solves, including the one with which `auto` finishes."""

BY_LAGRANGIAN_BOUND = _LINEAR_RULES | _PACES | {Rule.SURCHARGES, Rule.OUTAGES, Rule.ON_TIME_WHEN_HANDLED}
"""Outages only rule plans out, and handling only adds to lateness, so it may leave out part of either."""
BY_MILP_BOUND = _LINEAR_RULES
"""HiGHS bounds the objective, which is the cost only without surcharges."""
