"""Divides a budget into phases, each with its own temperatures and mix of moves.

The figures here and in the kernels were tuned on generated bases and some public instances of both families.
"""

from typing import NamedTuple

from replanner.solvers.voyages.kernels.state import MoveSettings
from replanner.solvers.voyages.stakes import Stakes

HOT_CALLS, COLD_CALLS = 0.7, 0.07
"""Temperatures at which itineraries settle, in `Stakes.call`."""
HOT_ORDERS, COLD_ORDERS = 0.5, 0.02
"""Those at which it settles which orders go and are on time, in `Stakes.order`."""
LEAST_ORDERS_SHARE, MOST_ORDERS_SHARE = 0.25, 0.92
"""Where orders weigh far more than sailing, their share of a cooling, with little and much contention."""
FIRST_SHARE, WARM_SHARE = 0.02, 0.2
"""Of the first phase, which is cold: for a new plan, and for a starting plan, which heat would undo."""
STEPS_PER_PAIR_IN_A_CYCLE = 350
"""For each pair of orders. Beyond this, cooling again gains more than cooling more slowly."""
SECOND_CYCLE_HEAT = 2.0
"""Every other cooling begins hotter, to reach plans that the others do not."""
STEPS_PER_ORDER_TO_REHEAT = 6_000
"""With fewer, a good plan is heated less, since there would be no time to build it again."""
LEAST_HEAT = 0.4
LARGE_ORDERS, LARGE_TRIPS, LARGE_FIXED_TRIPS = 1_000, 24, 100
"""A plan of this size is divided among the threads. A smaller one loses more by the borders than it gains."""
STEPS_PER_ORDER_IN_A_DIVISION, MOST_DIVISIONS = 50, 200
UNDIVIDED_SHARE = 0.05


class Phase(NamedTuple):
    begins: float
    ends: float
    """These two are shares of the budget."""
    settings: MoveSettings
    last_temperature: float
    from_best: bool
    """Whether each chain starts from the best plan of all, and not from where it is."""
    divisions: int = 0
    """How many times the plan is divided among the threads."""

    def settings_at(self, spent: float) -> MoveSettings:
        """Cooling is geometric."""
        first, done = self.settings.temperature, max(0.0, (spent - self.begins) / (self.ends - self.begins))
        return self.settings._replace(temperature=first * (self.last_temperature / first) ** done)


def is_large(orders: int, trips: int, fixed_share: float = 0.0) -> bool:
    return orders >= LARGE_ORDERS and trips >= (LARGE_FIXED_TRIPS if fixed_share > 0.5 else LARGE_TRIPS)


def polishing(stakes: Stakes) -> Phase:
    cold = COLD_CALLS * stakes.call
    return Phase(0.0, 1.0, _settings(stakes, cold), cold / 2, from_best=True)


def first_phase(stakes: Stakes, is_warm: bool) -> Phase:
    """It also shows what is really at stake, which a first plan overstates."""
    return polishing(stakes)._replace(ends=WARM_SHARE if is_warm else FIRST_SHARE, from_best=is_warm)


def later_phases(stakes: Stakes, begins: float, steps: float, threads: int, is_good: bool) -> list[Phase]:
    """`steps` are each thread's in the whole budget. A plan that `is_good` has been searched before."""
    steps_per_order = steps / stakes.orders
    cycles = max(
        1, round(steps_per_order * (1 - begins) / STEPS_PER_PAIR_IN_A_CYCLE / max(stakes.orders, 30))
    )
    heat = min(1.0, LEAST_HEAT + steps_per_order / STEPS_PER_ORDER_TO_REHEAT) if is_good else 1.0
    is_divided = threads > 1 and cycles == 1 and is_large(stakes.orders, stakes.trips, stakes.fixed_share)
    share_of_cycle, phases = (1 - begins) / cycles, []
    for cycle in range(cycles):
        for stage, (share, hot, cold) in enumerate(_stages(stakes)):
            ends = begins + share * share_of_cycle
            divisions = min(
                MOST_DIVISIONS, int((ends - begins) * steps_per_order / STEPS_PER_ORDER_IN_A_DIVISION)
            )
            settings = _settings(stakes, max(cold, heat * hot * (SECOND_CYCLE_HEAT if cycle % 2 else 1.0)))
            phases.append(Phase(begins, ends, settings, cold, stage > 0, divisions * is_divided))
            begins = ends
    return [*phases[:-1], *_with_undivided_end(phases[-1])]


def _stages(stakes: Stakes) -> list[tuple[float, float, float]]:
    """Each one's share of a cooling, and its first and last temperatures."""
    hot, cold = HOT_CALLS * stakes.call, COLD_CALLS * stakes.call
    hot_orders, cold_orders = HOT_ORDERS * stakes.order * stakes.contention, COLD_ORDERS * stakes.order
    if cold_orders <= 3 * cold or hot_orders <= hot:
        return [(1.0, max(hot, hot_orders), max(cold, min(cold_orders, 3 * cold) * stakes.contention))]
    share = _between(LEAST_ORDERS_SHARE, MOST_ORDERS_SHARE, stakes)
    return [(share, hot_orders, min(hot_orders, cold_orders)), (1 - share, min(hot, cold_orders), cold)]


def _with_undivided_end(phase: Phase) -> list[Phase]:
    """Joining the parts leaves some waits that only a search of the whole can take out."""
    if not phase.divisions:
        return [phase]
    cut = max(phase.ends - UNDIVIDED_SHARE, (phase.begins + phase.ends) / 2)
    settings = phase.settings_at(cut)
    end = phase._replace(begins=cut, settings=settings, from_best=True, divisions=0)
    return [phase._replace(ends=cut, last_temperature=settings.temperature), end]


def _settings(stakes: Stakes, temperature: float) -> MoveSettings:
    """With room for all, the task is routing, which needs large moves. With contention it is packing."""
    return MoveSettings(
        temperature=float(temperature),
        opening_share=min(0.02, 0.06 / max(1, stakes.trips)),
        string_share=_between(0.75, 0.3, stakes) * max(0.05, 1 - stakes.fixed_share),
        mean_calls=max(1.0, _between(8, 4, stakes) / max(1.0, stakes.orders_per_call)),
        greed=_between(0.1, 0.7, stakes),
        by_worth_share=_between(0.3, 1.0, stakes),
        speed_gain=_between(2.5, 0.0, stakes) * float(stakes.call),
    )


def _between(without_contention: float, with_much: float, stakes: Stakes) -> float:
    return without_contention + (with_much - without_contention) * stakes.contention
