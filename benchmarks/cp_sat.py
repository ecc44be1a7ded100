"""An SVPP instance as an interval model for OR-Tools CP-SAT.

OR-Tools carries a HiGHS of its own, so it must never share a process with highspy.
"""

from collections.abc import Callable
from typing import Any

from ortools.sat.python import cp_model

from replanner import Plan, Problem
from replanner.model import Assignment, Order, Trip, evaluate, trips_by_order

WORKERS = 8
"""CP-SAT's threads. With fewer, it leaves out some of its search strategies."""
SCALE = 100
"""The instances' hours, quantities and costs are all whole hundredths."""
LONGEST_TRIP_HOURS = 1000


def _whole(amount: float) -> int:
    return round(amount * SCALE)


class IntervalModel:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.model = cp_model.CpModel()
        self.carried: dict[tuple[str, str], Any] = {}
        self.sails: dict[tuple[str, str], Any] = {}
        self._intervals: dict[str, list[Any]] = {vessel: [] for vessel in problem.vessels}
        self._gains: list[Any] = []
        orders = problem.orders.values()
        for trip in problem.schedule:
            stops = problem.routes[trip.route].stops
            self._add_trip(trip, [order for order in orders if order.installation in stops])
        for order in orders:
            self.model.add_at_most_one(self.carried[order.id, trip.id] for trip in problem.trips_for(order))
        for name, vessel in problem.vessels.items():
            self.model.add_no_overlap(self._intervals[name])
            own = [sails for (_, by), sails in self.sails.items() if by == name]
            self.model.add(sum(own) <= (vessel.max_trips or len(own)))
        self.model.minimize(sum(_whole(o.refuse_cost + o.delay_cost) for o in orders) - sum(self._gains))

    def _add_trip(self, trip: Trip, orders: list[Order]) -> None:
        model, problem = self.model, self.problem
        vessels = [vessel for vessel in problem.vessels.values() if vessel.eta <= trip.opens]
        sails = {vessel.id: model.new_bool_var("") for vessel in vessels}
        carried = {order.id: model.new_bool_var("") for order in orders}
        self.sails |= {(trip.id, vessel): variable for vessel, variable in sails.items()}
        self.carried |= {(order, trip.id): variable for order, variable in carried.items()}
        model.add_at_most_one(sails.values())
        loading = model.new_int_var(0, _whole(trip.berth_hours), "")
        for product in problem.products:
            own = [order for order in orders if order.product == product]
            room = sum(_whole(vessel.capacity[product]) * sails[vessel.id] for vessel in vessels)
            model.add(sum(_whole(order.quantity) * carried[order.id] for order in own) <= room)
            model.add(sum(_whole(problem.port_hours(order)) * carried[order.id] for order in own) <= loading)
        duration = self._add_stops(trip, orders, loading)
        for vessel, present in sails.items():
            opens = _whole(trip.opens)
            self._intervals[vessel].append(
                model.new_optional_interval_var(opens, duration, opens + duration, present, "")
            )

    def _add_stops(self, trip: Trip, orders: list[Order], loading: Any) -> Any:
        """Returns the trip's duration."""
        route, elapsed = self.problem.routes[trip.route], loading
        for stop, leg in zip((*route.stops, None), route.sail_hours, strict=True):
            arrives = self.model.new_int_var(0, _whole(LONGEST_TRIP_HOURS), "")
            self.model.add(arrives == elapsed + _whole(leg))
            elapsed = arrives
            for order in (order for order in orders if order.installation == stop):
                carried, on_time = self.carried[order.id, trip.id], self.model.new_bool_var("")
                self.model.add_implication(on_time, carried)
                self.model.add(arrives <= _whole(order.due - trip.opens)).only_enforce_if(on_time)
                self._gains += [_whole(order.refuse_cost) * carried, _whole(order.delay_cost) * on_time]
                elapsed = elapsed + _whole(self.problem.offshore_hours(order)) * carried
        return elapsed

    def hint(self, plan: Plan) -> None:
        placed = trips_by_order(plan.allocation)
        for (order, trip), variable in self.carried.items():
            self.model.add_hint(variable, placed.get(order) == trip)
        for (trip, vessel), variable in self.sails.items():
            self.model.add_hint(variable, trip in plan.trips and plan.trips[trip].vessel == vessel)

    def plan(self, value: Callable[[Any], int]) -> Plan:
        cargo: dict[str, list[str]] = {trip: [] for trip in self.problem.trips}
        for (order, trip), variable in self.carried.items():
            if value(variable):
                cargo[trip].append(order)
        sailing = [key for key, variable in self.sails.items() if value(variable)]
        return evaluate(
            self.problem, {trip: Assignment(vessel, tuple(cargo[trip])) for trip, vessel in sailing}
        )


def solve_with_cp_sat(
    problem: Problem, start: Plan, seconds: float, on_progress: Callable[[float], None]
) -> Plan:
    """The best plan found with `start` as a hint, or `start` if none is better."""
    model, plans = IntervalModel(problem), [start]
    model.hint(start)

    class Listener(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            if (plan := model.plan(self.value)).cost < plans[-1].cost:
                plans.append(plan)
                on_progress(plan.cost)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = WORKERS
    status = solver.solve(model.model, Listener())
    if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        raise RuntimeError(f"CP-SAT calls the model {solver.status_name(status)}")
    return plans[-1]
