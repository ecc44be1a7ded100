"""A plan, and the one definition of its feasibility and cost."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from replanner.errors import InfeasiblePlanError
from replanner.model.allocation import Allocation, Assignment, trips_by_order
from replanner.model.problem import Order, Problem, Trip
from replanner.model.surcharge import Surcharge
from replanner.model.too_risky import TooRisky
from replanner.model.voyage import Voyage, is_late

BOUND_ROUNDING = 1e-6
"""The share of a cost by which a solver's rounding may put a true bound above it."""

log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class PlannedTrip:
    trip: str
    vessel: str
    orders: tuple[str, ...]
    departs: float
    arrivals: Mapping[str, float]
    """The hour of arrival at each installation, in sailing order."""
    returns: float
    leaves: Mapping[str, float]
    """The hour at which the work at each installation is done."""

    def delivery_of(self, order: Order, problem: Problem) -> float:
        """The hour that decides whether the order is on time."""
        return problem.deliveries(self.arrivals, self.leaves)[order.installation]


@dataclass(frozen=True, slots=True)
class Plan:
    """A feasible allocation with its times and cost."""

    trips: Mapping[str, PlannedTrip]
    """The trips that sail, in the order in which their windows open."""
    unplanned: tuple[str, ...]
    late: tuple[str, ...]
    """Orders that are on a trip and are delivered after they are due."""
    cost: float
    """Refusals plus delays."""
    surcharges: Mapping[str, float]
    """The other terms of the objective, by name."""
    bound: float | None = None
    """A lower bound on the `cost` of any plan for the same problem. Set it with `with_bound`."""
    too_risky: Mapping[str, TooRisky] = field(default_factory=dict)
    """By order: the better place that validation turned down."""

    def with_bound(self, bound: float | None) -> "Plan":
        """This plan with a lower bound on its problem's cost.

        A bound above the plan's own cost is false, which is a defect in whatever worked it out. It is logged
        and dropped, since a gap of 0 would claim that the plan is the best.
        """
        if bound is not None and disproves(self.cost, bound):
            log.error("Dropped a false lower bound of %r: a feasible plan costs %r.", bound, self.cost)
            bound = None
        return replace(self, bound=None if bound is None else min(bound, self.cost))

    @property
    def objective(self) -> float:
        """What the methods minimise."""
        return self.cost + sum(self.surcharges.values())

    @property
    def gap(self) -> float | None:
        """The most by which `cost` can exceed the least possible, as a share of `cost`."""
        if self.bound is None:
            return None
        return 1 - self.bound / self.cost if self.cost > 0 else 0.0

    @property
    def service_level(self) -> float:
        """The share of orders that are on time; 1 when there are none."""
        carried = sum(len(trip.orders) for trip in self.trips.values())
        total = carried + len(self.unplanned)
        return (carried - len(self.late)) / total if total else 1.0

    @property
    def allocation(self) -> dict[str, Assignment]:
        return {name: Assignment(trip.vessel, trip.orders) for name, trip in self.trips.items()}


def disproves(cost: float, bound: float) -> bool:
    """Whether a feasible plan of this cost shows `bound` to be false, beyond rounding."""
    return not bound <= cost + BOUND_ROUNDING * (1 + cost)


def rounded_objective(plan: Plan) -> float:
    """The objective as a sort key, rounded so that plans which differ only by rounding tie."""
    return round(plan.objective, 7)


def evaluate(problem: Problem, allocation: Allocation) -> Plan:
    """Work out an allocation's times and cost. Raises InfeasiblePlanError if it breaks a rule."""
    _check_names(problem, allocation)
    placed = trips_by_order(allocation)
    _check_required(problem, allocation, placed)
    following = _following_trips(problem, allocation)
    trips = {
        trip.id: _planned_trip(problem, trip, allocation[trip.id], following[trip.id])
        for trip in problem.schedule
        if trip.id in allocation
    }
    unplanned: list[Order] = []
    late: list[Order] = []
    for order in problem.orders.values():
        if order.id not in placed:
            unplanned.append(order)
        elif is_late(order, trips[placed[order.id]].delivery_of(order, problem)):
            late.append(order)
    missed = unplanned + late
    return Plan(
        trips=trips,
        unplanned=tuple(order.id for order in unplanned),
        late=tuple(order.id for order in late),
        cost=sum((order.refuse_cost for order in unplanned), 0.0) + sum(order.delay_cost for order in missed),
        surcharges={
            name: _surcharge_total(term, problem, allocation, placed, missed)
            for name, term in problem.surcharges.items()
        },
    )


def _surcharge_total(
    term: Surcharge, problem: Problem, allocation: Allocation, placed: Mapping[str, str], missed: list[Order]
) -> float:
    return (
        sum((term.for_placing(order, placed.get(order)) for order in problem.orders), 0.0)
        + sum(term.late.get(order.id, 0.0) for order in missed)
        + sum(term.for_sailing(trip, assignment.vessel) for trip, assignment in allocation.items())
    )


def _planned_trip(problem: Problem, trip: Trip, assigned: Assignment, following: Trip | None) -> PlannedTrip:
    voyage = Voyage(problem, trip)
    for order in map(problem.orders.__getitem__, assigned.orders):
        if order.installation not in voyage.handling_hours:
            raise InfeasiblePlanError(f"trip {trip.id} does not call where order {order.id} goes")
        if not order.is_ready_for(trip):
            raise InfeasiblePlanError(f"trip {trip.id} opens before order {order.id} is ready")
        voyage.add(order)
    if rule := voyage.broken_rule(problem.vessels[assigned.vessel], following):
        raise InfeasiblePlanError(f"trip {trip.id}: {rule}")
    times, stops = voyage.times(), voyage.route.stops
    arrivals, leaves = (dict(zip(stops, hours, strict=True)) for hours in (times.arrivals, times.leaves))
    orders = tuple(assigned.orders)
    return PlannedTrip(trip.id, assigned.vessel, orders, times.departs, arrivals, times.returns, leaves)


def _following_trips(problem: Problem, allocation: Allocation) -> dict[str, Trip | None]:
    """For each trip that sails, its vessel's next one."""
    following: dict[str, Trip | None] = {}
    later_trips: dict[str, list[Trip]] = {}
    for trip in reversed(problem.schedule):
        if trip.id in allocation:
            vessel = problem.vessels[allocation[trip.id].vessel]
            later = later_trips.setdefault(vessel.id, [])
            following[trip.id] = later[-1] if later else None
            later.append(trip)
            if vessel.max_trips is not None and len(later) > vessel.max_trips:
                raise InfeasiblePlanError(f"vessel {vessel.id} may sail only {vessel.max_trips} trips")
    return following


def _check_names(problem: Problem, allocation: Allocation) -> None:
    seen: set[str] = set()
    for trip, (vessel, orders) in allocation.items():
        if trip not in problem.trips:
            raise InfeasiblePlanError(f"trip {trip} is unknown")
        if vessel not in problem.vessels:
            raise InfeasiblePlanError(f"trip {trip}: vessel {vessel} is unknown")
        for order in orders:
            if order in seen or order not in problem.orders:
                raise InfeasiblePlanError(f"trip {trip}: order {order} is unknown or planned twice")
            seen.add(order)


def _check_required(problem: Problem, allocation: Allocation, placed: Mapping[str, str]) -> None:
    for trip, (vessel, orders) in problem.required.items():
        if trip not in allocation or allocation[trip].vessel != vessel:
            raise InfeasiblePlanError(f"trip {trip} must sail with vessel {vessel}")
        for order in orders:
            if placed.get(order) != trip:
                raise InfeasiblePlanError(f"trip {trip} must carry order {order}")
