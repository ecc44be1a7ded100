"""What keeps an order off a trip where the plan decides itineraries and speeds, and pays for sailing."""

from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from functools import cached_property
from itertools import islice

from replanner.model import Order, Plan, Problem, Trip, Vessel, Voyage, is_late
from replanner.reports.explanations.delays import alone_in_time, single_delay
from replanner.reports.explanations.full_trips import FullTrips
from replanner.reports.explanations.indexed_draft import IndexedDraft
from replanner.reports.explanations.limits import even_at_full_speed, other_orders
from replanner.reports.explanations.obstacles import Finder, without_wait
from replanner.reports.explanations.reason import Reason
from replanner.reports.explanations.shortlist import Shortlist
from replanner.reports.explanations.trial import Attempt, Trial
from replanner.reports.explanations.variants import Effort, hurried
from replanner.reports.explanations.weighing import Move, verdict
from replanner.text.numbers import duration

_OF_THE_VESSEL_ALONE = {"capacity", "next_trip"}
"""On an idle trip, these only say that it is the wrong vessel."""


class VoyageFinder(Finder):
    """It tries each order on only the few trips that promise most, so that its time grows linearly."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self._draft = IndexedDraft(problem, plan)
        super().__init__(problem, plan, self._draft)
        self._effort, self._shortlist = Effort.for_plan(plan), Shortlist(self._draft)
        self._full = FullTrips(self._draft)

    def obstacles(self, order: Order) -> list[Reason]:
        trips = self._shortlist.trips(order, self._effort.trips, lambda trip: True)
        return [*(self.obstacle(order, trip) for trip in trips), *self._pins(order, on_time=False)]

    def obstacles_in_time(self, order: Order) -> list[Reason]:
        own = self.problem.trips[self.draft.trip_of[order.id]]

        def could_be_in_time(trip: Trip) -> bool:
            may_be = trip is not own and without_wait(order, trip).first_start <= order.due
            return may_be and not is_late(order, self.soonest(order, trip))

        on_own = self._obstacle(order, own, on_time=True)
        count = self._effort.trips - (on_own is not None)
        others = self._shortlist.trips(order, count, could_be_in_time) if count else []
        found = (on_own, *(self._obstacle(order, trip, on_time=True) for trip in others))
        return [*filter(None, found), *self._pins(order, on_time=True)]

    def obstacle(self, order: Order, trip: Trip) -> Reason:
        reason = self._obstacle(order, trip, on_time=False)
        assert reason is not None, "with no deadline, some limit is always to blame"
        return reason

    def calls_to_try(self, order: Order) -> Sequence[Trip]:
        """All that open by the deadline, and the first few of the rest."""
        calls = self.problem.trips_calling_at(order.installation)
        early = [trip for trip in calls if trip.opens - trip.wait_hours <= order.due]
        return [*early, *islice((trip for trip in calls if trip.opens - trip.wait_hours > order.due), 3)]

    def delivery_alone(self, order: Order, trip: Trip, problem: Problem) -> float:
        """With the fleet's quickest vessel at full speed, and no queue."""
        voyages = (Voyage(problem, trip, [order], vessel) for vessel in self._quickest)
        return min(each.sailed_as(hurried(each, each.itinerary.stops)).delivery_of(order) for each in voyages)

    @cached_property
    def _quickest(self) -> list[Vessel]:
        """Spares with the speeds that no vessel betters both on a great circle and on a stated leg."""
        found: list[Vessel] = []
        best_ratio = 0.0
        for speeds in sorted(
            set(map(self.problem.speeds, self.problem.vessels.values() or [Vessel("", {})])),
            key=lambda own: (-own.fastest, own.usual, own.slowest),
        ):
            if speeds.fastest / speeds.usual > best_ratio:
                best_ratio, (slowest, usual, fastest) = speeds.fastest / speeds.usual, speeds
                holds = self.problem.largest_holds
                found.append(Vessel("", holds, knots=usual, min_knots=slowest, max_knots=fastest))
        return found

    def _pins(self, order: Order, *, on_time: bool) -> Iterator[Reason]:
        for trip in self._shortlist.pinned_away(order)[: self._effort.trips]:
            reason = self._obstacle(order, trip, on_time=on_time)
            if reason and reason.code == "held" and not reason.also:
                yield reason

    def _obstacle(self, order: Order, trip: Trip, *, on_time: bool) -> Reason | None:
        """None if the trip cannot bring the order in time, whatever else is changed."""
        trial, own = Trial(self._draft, order, on_time, self._effort), self.draft.trip_of.get(order.id)
        with self._draft.without(order) if own not in (None, trip.id) else nullcontext(0.0) as saving:
            if trip.id in self.draft.voyages:
                return self._on_sailing_trip(trial, self.draft.voyages[trip.id], own, saving)
            return self._on_idle_trip(trial, trip, own, saving)

    def _on_sailing_trip(
        self, trial: Trial, voyage: Voyage, own: str | None, saving: float | None
    ) -> Reason | None:
        if own is None and (limits := self._full.limits(trial.order, voyage)):
            return limits[0] if len(limits) == 1 else self._without_others(trial, voyage, limits)
        if not (attempts := trial.attempts(voyage)):
            return None
        best = attempts[0]
        if weighed := self._weighed(trial, [(voyage, attempts)], own, saving):
            return weighed
        if len(best.limits) == 1 and not best.too_late:
            return best.limits[0]
        if best.too_late and (delay := single_delay(trial, best.voyage, self.calm, self._quickest)):
            return delay
        return self._without_others(trial, best.voyage, best.limits)

    def _without_others(self, trial: Trial, voyage: Voyage, limits: list[Reason]) -> Reason | None:
        """No one limit is to blame, so other cargo must come off. With none, `voyage` is too late."""
        order, trip = trial.order, voyage.trip
        if (alone := alone_in_time(trial, trip, voyage.vessel, self._quickest)) is None:
            return None
        if alone.limits:
            return _together("even with no other cargo, ", alone.limits)
        others = other_orders(len(voyage.cargo) - (order.id in voyage.cargo))
        if limits:
            detail = f"beside {others}, " + ", and ".join(limit.detail for limit in limits)
        else:
            hours = duration(voyage.delivery_of(order) - alone.voyage.delivery_of(order))
            detail = f"carrying {others} holds up trip {trip.id} by {hours}{even_at_full_speed(voyage)}"
        return Reason("outweighed", detail, trip.id)

    def _on_idle_trip(self, trial: Trial, trip: Trip, own: str | None, saving: float | None) -> Reason | None:
        order, in_port = trial.order, self._shortlist.vessels(trip)
        if own is not None:
            # Without the order, its own vessel may be back in time.
            vessel = self.problem.vessels[self.plan.trips[own].vessel]
            others = [each for each in in_port if each is not vessel]
            in_port = [vessel, *others] if self._draft.is_in_port_for(trip, vessel) else others
        large = (each for each in in_port if each.capacity.get(order.product, 0.0) >= order.quantity)
        voyages = [Voyage(self.problem, trip, vessel=each) for each in islice(large, self._effort.trips)]
        tried = [(voyage, trial.attempts(voyage)) for voyage in voyages]
        if weighed := self._weighed(trial, tried, own, saving):
            return weighed
        in_time = (attempt for _, attempts in tried for attempt in attempts if not attempt.too_late)
        for attempt in sorted(in_time, key=lambda attempt: len(attempt.limits)):
            if attempt.limits and _OF_THE_VESSEL_ALONE.isdisjoint(limit.code for limit in attempt.limits):
                return _together("", attempt.limits)
        for voyage, attempts in tried[:1]:
            if attempts and attempts[0].too_late and not attempts[0].limits:
                alone = alone_in_time(trial, trip, voyage.vessel, self._quickest)
                return _together("", alone.limits) if alone and alone.limits else None
        if (spare := alone_in_time(trial, trip, None, self._quickest)) is None:
            return None
        count = f"({len(in_port)} of {len(self.problem.vessels)} in port)"
        faults = [limit.detail for _, attempts in tried for attempt in attempts for limit in attempt.limits]
        if not in_port:
            opens = duration(trip.first_start)
            detail = f"no vessel is free for trip {trip.id}, which opens in {opens} {count}"
        elif not tried:
            detail = f"no vessel in port for trip {trip.id} can hold it {count}"
        else:
            detail = ": ".join([f"trip {trip.id} needs another vessel {count}", *faults[:1]])
        return _together("", [Reason("no_vessel", detail, trip.id), *spare.limits])

    def _weighed(
        self, trial: Trial, tried: list[tuple[Voyage, list[Attempt]]], own: str | None, saving: float | None
    ) -> Reason | None:
        """The reason, if the order fits: it is held, costs more than it gains, or awaits the search."""
        order, problem, moves = trial.order, self.problem, list[Move]()
        placed = problem.unplanned_penalty(order) if own is None else problem.placing_penalty(order, own)
        at_stake = placed + (0.0 if own is None else problem.late_penalty(order))
        for voyage, attempts in tried:
            feasible = [each for each in attempts if each.is_feasible]
            if feasible and own not in (None, trip := voyage.trip.id):
                if self.is_held(order):
                    return Reason(
                        "held", f"trip {trip} has room, but it is pinned or frozen on trip {own}", trip
                    )
                if saving is None:
                    detail = f"trip {trip} has room, but without it trip {own} would queue for too long"
                    return Reason("queue", detail, trip)
            for move in trial.moves(voyage, feasible, placed + (saving or 0.0)):
                if move.gains:
                    return verdict(order, move, at_stake)
                moves.append(move)
        return verdict(order, max(moves, key=lambda move: move.gain), at_stake) if moves else None


def _together(opening: str, limits: list[Reason]) -> Reason:
    """Limits that would all have to be lifted, for the order alone."""
    detail = opening + ", and ".join(limit.detail for limit in limits)
    codes = list(dict.fromkeys(code for limit in limits for code in (limit.code, *limit.also)))
    return Reason(codes[0], detail, limits[0].trip, True, tuple(codes[1:]))
