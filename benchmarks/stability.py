"""How much of a plan moves when orders come one at a time, and what holding still costs.

Some orders of the largest instance are held back, the rest are planned, and those held back are then
placed one by one, with a replan after each. The last plan is compared with a fresh solve of the whole.
"""

import argparse
import random
import statistics
import time
from datetime import UTC, datetime
from typing import Any, NamedTuple

from benchmarks.svpp import Instance, instances, markdown_table, percent_above
from replanner import Plan, solve
from replanner.rolling import RollingPolicy, SolveLimit, Solver, SolverInput
from replanner.settings import Settings
from replanner.solvers.solve import prepare
from replanner.tables.facts.from_problem import events_of, settings_of

START = datetime(2027, 1, 4, tzinfo=UTC)
LARGEST = "K23-C120-V36-P4"
FREE_OF_CHARGE = {"order_change_price": 0, "vessel_change_price": 0, "freeze_hours": 0}


class Stability(NamedTuple):
    percents_moved: list[float]
    cost: float
    policy_seconds: float
    """The time of a replan outside the solver."""


def percent_moved(before: Plan, after: Plan) -> float:
    """Of the orders that were planned, those now on another trip or vessel, or on none."""
    was, now = (
        {o: (t.trip, t.vessel) for t in plan.trips.values() for o in t.orders} for plan in (before, after)
    )
    return 100 * sum(now.get(order) != place for order, place in was.items()) / len(was)


def one_at_a_time(
    instance: Instance, count: int, seed: int, solver: Solver, planning: dict[str, Any]
) -> Stability:
    problem = instance.problem()
    settings = settings_of(problem)
    policy = RollingPolicy(Settings(**settings | {"planning": settings["planning"] | planning}))
    events = events_of(problem, START)
    held_back = random.Random(seed).sample([event for event in events if event.order], count)
    for event in events:
        if event not in held_back:
            policy.apply(event)
    solving_seconds = 0.0

    def timed(given: SolverInput) -> Plan:
        nonlocal solving_seconds
        began = time.perf_counter()
        plan = solver(given)
        solving_seconds += time.perf_counter() - began
        return plan

    plan, percents, began = policy.replan(START, solver), [], time.perf_counter()
    for event in held_back:
        policy.apply(event)
        before, plan = plan, policy.replan(START, timed)
        percents.append(percent_moved(before, plan))
    return Stability(
        percents, instance.checked_cost(plan), (time.perf_counter() - began - solving_seconds) / count
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instance", default=LARGEST)
    parser.add_argument("--orders", type=int, default=100)
    parser.add_argument("--seconds", type=float, default=1.0, help="of each replan, as in the daemon")
    parser.add_argument("--fresh-seconds", type=float, default=5.0)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    prepare("auto")
    (instance,) = instances([options.instance])
    fresh = instance.checked_cost(
        solve(instance.problem(), time_limit=options.fresh_seconds, seed=options.seed)
    )

    def solver(given: SolverInput) -> Plan:
        return given._replace(seed=options.seed).solve(SolveLimit(options.seconds))

    rows = []
    for name, count, planning in [
        ("default", options.orders, {}),
        ("no price of change, no freeze", max(1, options.orders // 5), FREE_OF_CHARGE),
    ]:
        percents, cost, seconds = one_at_a_time(instance, count, options.seed, solver, planning)
        moved = [f"{figure(percents):.2f}%" for figure in (statistics.median, statistics.mean, max)]
        above = f"{percent_above(cost, fresh):+.2f}%"
        rows.append([name, str(count), *moved, f"{cost:,.1f}", above, f"{1000 * seconds:.0f} ms"])
    header = [
        "Policy",
        "Orders added",
        "Median moved",
        "Mean",
        "Most",
        "Cost",
        "Above fresh",
        "Outside the solver",
    ]
    print(markdown_table(header, rows))
    print(f"\nA fresh solve of {instance.name} in {options.fresh_seconds:g} s costs {fresh:,.1f}.")


if __name__ == "__main__":
    main()
