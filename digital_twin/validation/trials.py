"""Compares two allocations by replaying only the trips that their difference can affect."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from digital_twin.simulation.random_draws import Floats
from digital_twin.validation.changes import Interference, changed_trips
from digital_twin.validation.outcome import Outcome, surely_exceeds
from digital_twin.validation.settings import TwinSettings
from replanner.model import TOLERANCE, Allocation, Plan, Problem, TooRisky, evaluate

_CALLS_TO_A_TRIP = 2


class Trial(NamedTuple):
    """A change, with the replays without it and with it."""

    before: Outcome
    after: Outcome
    gain: float
    """What the change saves as planned."""
    trips: Collection[str]
    """The trips whose losses are put down to the change."""
    adds_clash: bool = False
    """Whether it plans two vessels to work at one installation at once. No gain makes up for that."""

    @classmethod
    def of(cls, before: Outcome, after: Outcome) -> "Trial":
        """The change from one whole plan to the other."""
        trips = list({**before.plan.trips, **after.plan.trips})
        return cls(before, after, before.plan.objective - after.plan.objective, trips)

    def losses(self, ignoring: Collection[str] = ()) -> Floats:
        """By replication, what delays cost with the change, beyond what they cost without it."""
        return self.after.losses(self.trips, ignoring) - self.before.losses(self.trips, ignoring)

    @property
    def passes(self) -> bool:
        """The side that is cheaper as planned wins, unless the replays surely favour the other."""
        if self.gain > TOLERANCE:
            return not surely_exceeds(self.losses(), self.gain)
        return surely_exceeds(-self.losses(), -self.gain)

    @property
    def pays(self) -> bool:
        """Whether it passes, and gains on average. Changes that each pay cannot add up to a loss."""
        return not self.adds_clash and bool(self.gain - self.losses().mean() > TOLERANCE) and self.passes

    def too_risky(self, order: str, trip: str) -> TooRisky:
        """The figures of a change that was turned down, in which `order` went on `trip`."""
        before, after = self.before.mean_losses(self.trips), self.after.mean_losses(self.trips)
        at_risk = max(after, key=lambda name: after[name] - before.get(name, 0.0))
        chances = (outcome.risk.on_time_chance.get(at_risk, 0.0) for outcome in (self.after, self.before))
        on_time = order not in self.after.plan.late
        return TooRisky(trip, on_time, self.gain, float(self.losses().mean()), at_risk, *chances)


class Trials:
    """Runs trials, and counts their work in trips replayed."""

    def __init__(self, problem: Problem, settings: TwinSettings, now: float) -> None:
        self._problem, self._settings, self._now = problem, settings, now
        self._outcomes: dict[object, Outcome] = {}
        self.trips_replayed = 0
        self.interference = Interference(problem)

    def outcome_of(self, plan: Plan) -> Outcome:
        """For a whole plan. It is not replayed again if a trial has done that, or it was `remember`ed."""
        known = self._outcomes.get(_key(plan.allocation))
        return (
            known if known and known.plan == plan else Outcome(self._problem, plan, self._settings, self._now)
        )

    def remember(self, outcome: Outcome) -> None:
        self._outcomes[_key(outcome.plan.allocation)] = outcome

    def work(self, allocation: Allocation) -> int:
        """In trips replayed. A voyage with many calls counts as several."""
        calls = (len(own.itinerary.stops) if own.itinerary else 0 for own in allocation.values())
        return sum(max(1, count // _CALLS_TO_A_TRIP) for count in calls)

    def run(self, before: Allocation, after: Allocation, most_replayed: float) -> Trial | None:
        """None if it would take `trips_replayed` beyond `most_replayed`."""
        trips = self.interference.trips_affected(changed_trips(before, after), before, after)
        parts = [{trip: plan[trip] for trip in trips if trip in plan} for plan in (before, after)]
        keys = list(map(_key, parts))
        work = sum(
            self.work(part) for key, part in zip(keys, parts, strict=True) if key not in self._outcomes
        )
        if self.trips_replayed + work > most_replayed:
            return None
        self.trips_replayed += work
        problem = part_of(self._problem, *parts)
        plans = [evaluate(problem, part) for part in parts]
        for key, plan in zip(keys, plans, strict=True):
            if key not in self._outcomes:
                self._outcomes[key] = Outcome(problem, plan, self._settings, self._now)
        gain, adds_clash = plans[0].objective - plans[1].objective, has_new_clash(plans[1], plans[0])
        return Trial(self._outcomes[keys[0]], self._outcomes[keys[1]], gain, trips, adds_clash)


def has_new_clash(plan: Plan, *others: Plan) -> bool:
    return not set(plan.clashes) <= {clash for other in others for clash in other.clashes}


def _key(allocation: Allocation) -> object:
    return frozenset(
        (trip, own._replace(orders=tuple(sorted(own.orders)))) for trip, own in allocation.items()
    )


def part_of(problem: Problem, *parts: Allocation) -> Problem:
    """The problem with only the trips and orders of these partial allocations, and nothing required."""
    trips = {trip: problem.trips[trip] for part in parts for trip in part}
    # Where voyages are planned all trips stay: they decide the rules, and which of two a vessel sails first.
    orders = {name: problem.orders[name] for part in parts for own in part.values() for name in own.orders}
    return replace(
        problem, trips=problem.trips if problem.plans_voyages else trips, orders=orders, required={}
    )
