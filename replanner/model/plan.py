"""A plan, and the one definition of its feasibility and cost."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from replanner.errors import InfeasiblePlanError
from replanner.model.allocation import Allocation, Assignment, Itinerary, trips_by_order
from replanner.model.entities import Order
from replanner.model.itineraries import itinerary_fault
from replanner.model.problem import Problem
from replanner.model.retiming import clashes
from replanner.model.running_costs import CO2_PER_FUEL_TONNE, nominal_rates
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
    knots: tuple[float, ...] = ()
    """For the leg to each stop, and last the leg home."""
    miles: float = 0.0
    fuel_tonnes: float = 0.0
    voyage_cost: float = 0.0
    """Fuel and hire."""
    itinerary: Itinerary | None = None
    """None unless the problem plans voyages."""

    @property
    def assignment(self) -> Assignment:
        return Assignment(self.vessel, self.orders, self.itinerary)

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
    clashes: tuple[tuple[str, str, str | None], ...] = ()
    """An installation and two trips that work there at once, though they should queue. None has begun."""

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
        return self.cost + self.voyage_cost + sum(self.surcharges.values())

    @property
    def voyage_cost(self) -> float:
        """Fuel and hire."""
        return sum((trip.voyage_cost for trip in self.trips.values()), 0.0)

    @property
    def miles(self) -> float:
        return sum((trip.miles for trip in self.trips.values()), 0.0)

    @property
    def fuel_tonnes(self) -> float:
        return sum((trip.fuel_tonnes for trip in self.trips.values()), 0.0)

    @property
    def co2_tonnes(self) -> float:
        return CO2_PER_FUEL_TONNE * self.fuel_tonnes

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
        return {name: trip.assignment for name, trip in self.trips.items()}


def disproves(cost: float, bound: float) -> bool:
    """Whether a feasible plan of this cost shows `bound` to be false, beyond rounding."""
    return not bound <= cost + BOUND_ROUNDING * (1 + cost)


def plan_rank(plan: Plan) -> tuple[float, float]:
    """A sort key: the objective, less its rounding errors, and then how long loading is put off."""
    waits = (trip.itinerary.wait_hours for trip in plan.trips.values() if trip.itinerary)
    return round(plan.objective, 7), round(sum(waits), 3)


def evaluate(problem: Problem, allocation: Allocation) -> Plan:
    """Work out an allocation's times and cost. Raises InfeasiblePlanError if it breaks a rule."""
    _check_names(problem, allocation)
    placed = trips_by_order(allocation)
    _check_required(problem, allocation, placed)
    voyages = [
        _voyage(problem, trip.id, allocation[trip.id]) for trip in problem.schedule if trip.id in allocation
    ]
    _check_voyages(voyages)
    trips = {voyage.trip.id: _planned_trip(voyage) for voyage in voyages}
    unplanned: list[Order] = []
    late: list[Order] = []
    for order in problem.orders.values():
        if order.id not in placed:
            unplanned.append(order)
        elif is_late(order, trips[placed[order.id]].delivery_of(order, problem)):
            late.append(order)
    missed, clashing = unplanned + late, tuple(clashes(problem, voyages))
    terms = problem.surcharges.items()
    surcharges = {name: _surcharge_total(term, problem, trips, placed, missed) for name, term in terms}
    return Plan(
        trips=trips,
        unplanned=tuple(order.id for order in unplanned),
        late=tuple(order.id for order in late),
        cost=sum((order.refuse_cost for order in unplanned), 0.0) + sum(order.delay_cost for order in missed),
        surcharges=surcharges | _voyage_surcharges(problem, voyages, len(clashing)),
        clashes=clashing,
    )


def _surcharge_total(
    term: Surcharge,
    problem: Problem,
    trips: Mapping[str, PlannedTrip],
    placed: Mapping[str, str],
    missed: list[Order],
) -> float:
    on = {order: problem.trips[trip] for order, trip in placed.items()}
    overdue = (order for order in missed if order.id in term.overdue and order.id in placed)
    return (
        sum(
            term.overdue[own.id] * own.hours_overdue(trips[placed[own.id]].delivery_of(own, problem))
            for own in overdue
        )
        + sum((term.for_placing(order, on.get(order)) for order in problem.orders), 0.0)
        + sum(term.late.get(order.id, 0.0) for order in missed)
        + sum(term.for_sailing(name, trip.vessel) for name, trip in trips.items())
        + sum(term.for_itinerary(name, tuple(trip.arrivals)) for name, trip in trips.items())
    )


def _voyage_surcharges(problem: Problem, voyages: list[Voyage], clash_count: int) -> dict[str, float]:
    """A clash costs more than any one order, so that it is left only where required cargo forces it."""
    if not problem.plans_voyages:
        return {}
    price = problem.fuel_per_tonne
    amounts = {"sailing": sum(nominal_rates(each.vessel, price).of(each.activity()) for each in voyages)}
    if clash_count:
        amounts["clash"] = clash_count * (1 + max(map(problem.unplanned_penalty, problem.orders.values())))
    return {name: amount for name, amount in amounts.items() if amount}


def _voyage(problem: Problem, name: str, assigned: Assignment) -> Voyage:
    trip, vessel, itinerary = problem.trips[name], problem.vessels[assigned.vessel], assigned.itinerary
    if itinerary is not None and (fault := itinerary_fault(problem, trip, vessel, itinerary)):
        raise InfeasiblePlanError(f"trip {name}: {fault}")
    for order in map(problem.orders.__getitem__, assigned.orders):
        place = order.installation
        if not (problem.may_call(trip, place) if itinerary is None else place in itinerary.stops):
            raise InfeasiblePlanError(f"trip {name} does not call where order {order.id} goes")
        if not order.is_ready_for(trip):
            raise InfeasiblePlanError(f"trip {name} opens before order {order.id} is ready")
    return Voyage.of(problem, name, assigned)


def _check_voyages(voyages: list[Voyage]) -> None:
    """They are in the order in which their windows open, which is the order in which a vessel sails them."""
    following: dict[str, Voyage | None] = {}
    later_voyages: dict[str, list[Voyage]] = {}
    for voyage in reversed(voyages):
        vessel, later = voyage.vessel, later_voyages.setdefault(voyage.vessel.id, [])
        following[voyage.trip.id] = later[-1] if later else None
        later.append(voyage)
        if vessel.max_trips is not None and len(later) > vessel.max_trips:
            raise InfeasiblePlanError(f"vessel {vessel.id} may sail only {vessel.max_trips} trips")
    for voyage in voyages:
        after = following[voyage.trip.id]
        if rule := voyage.broken_rule(voyage.vessel, None if after is None else after.as_started):
            raise InfeasiblePlanError(f"trip {voyage.trip.id}: {rule}")


def _planned_trip(voyage: Voyage) -> PlannedTrip:
    times, (vessel, orders, itinerary) = voyage.times(), voyage.assignment
    arrivals, leaves = (
        dict(zip(voyage.route.stops, at, strict=True)) for at in (times.arrivals, times.leaves)
    )
    costs = (voyage.fuel_tonnes(), voyage.voyage_cost()) if voyage.problem.plans_voyages else (0.0, 0.0)
    timed = voyage.trip.id, vessel, orders, times.departs, arrivals, times.returns, leaves
    return PlannedTrip(*timed, voyage.knots, voyage.miles(), *costs, itinerary)


def _check_names(problem: Problem, allocation: Allocation) -> None:
    seen: set[str] = set()
    for trip, (vessel, orders, _) in allocation.items():
        if trip not in problem.trips:
            raise InfeasiblePlanError(f"trip {trip} is unknown")
        if vessel not in problem.vessels:
            raise InfeasiblePlanError(f"trip {trip}: vessel {vessel} is unknown")
        for order in orders:
            if order in seen or order not in problem.orders:
                raise InfeasiblePlanError(f"trip {trip}: order {order} is unknown or planned twice")
            seen.add(order)


def _check_required(problem: Problem, allocation: Allocation, placed: Mapping[str, str]) -> None:
    for trip, (vessel, orders, _) in problem.required.items():
        if trip not in allocation or allocation[trip].vessel != vessel:
            raise InfeasiblePlanError(f"trip {trip} must sail with vessel {vessel}")
        for order in orders:
            if placed.get(order) != trip:
                raise InfeasiblePlanError(f"trip {trip} must carry order {order}")
