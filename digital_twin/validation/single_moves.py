"""Improves an allocation one order at a time, with a trial for each move."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from digital_twin.validation.trials import Trial, Trials
from replanner.model import TOLERANCE, Allocation, Draft, Order, Problem, TooRisky, Trip, Vessel


class _Place(NamedTuple):
    gain: float
    """As planned, over being on no trip."""
    trip: Trip
    vessel: Vessel


class Moved(NamedTuple):
    allocation: Allocation
    too_risky: dict[str, TooRisky]
    """By order, its best move that did not pay."""


def with_single_moves(
    problem: Problem, start: Allocation, wanted: Collection[str], trials: Trials, most_replayed: int
) -> Moved:
    """Move each of the `wanted` orders to the best place that pays, replaying at most so many trips.

    Those worth most for their hours go first: they are the least likely to put other cargo at risk.
    """
    draft, too_risky = Draft(problem, start), dict[str, TooRisky]()
    limit = trials.trips_replayed + most_replayed
    for order in sorted(map(problem.orders.__getitem__, wanted), key=problem.hours_per_worth):
        own = draft.trip_of.get(order.id)
        for _, trip, vessel in _better_places(draft, order):
            before, was_idle = draft.allocation(), trip.id not in draft.voyages
            if was_idle:
                draft.assign(trip, vessel)
            _move(draft, order, trip.id)
            if (trial := trials.run(before, draft.allocation(), limit)) is None:
                return Moved(before, too_risky)
            note_trial(too_risky, trial, order.id, trip.id)
            if trial.pays:
                break
            _move(draft, order, own)
            if was_idle:
                draft.withdraw(trip)
    return Moved(draft.allocation(), too_risky)


def note_trial(too_risky: dict[str, TooRisky], trial: Trial, order: str, trip: str) -> None:
    """Keeps the figures of the order's best move that did not pay, against the place that it has now."""
    if not trial.pays:
        if trial.gain > TOLERANCE and not trial.adds_clash:
            too_risky.setdefault(order, trial.too_risky(order, trip))
    elif better := too_risky.get(order):
        loss = better.loss - float(trial.losses().mean())
        too_risky[order] = better._replace(gain=better.gain - trial.gain, loss=loss)


def _move(draft: Draft, order: Order, trip: str | None) -> None:
    if order.id in draft.trip_of:
        draft.unload(order)
    if trip is not None:
        draft.load(order, trip)


def _better_places(draft: Draft, order: Order) -> list[_Place]:
    """Where the order fits and gains more than where it is, best first."""
    own = draft.trip_of.get(order.id)
    _move(draft, order, None)
    places = list(_places(draft, order))
    _move(draft, order, own)
    least = next((place.gain for place in places if place.trip.id == own), 0.0)
    return sorted(
        (place for place in places if place.gain > least + TOLERANCE), key=lambda place: -place.gain
    )


def _places(draft: Draft, order: Order) -> Iterator[_Place]:
    for trip in draft.problem.trips_for(order):
        if trip.id not in draft.voyages:
            yield from _on_idle_trip(draft, order, trip)
        elif (gain := draft.gain_from(order, trip.id)) is not None:
            yield _Place(gain, trip, draft.vessel_of[trip.id])


def _on_idle_trip(draft: Draft, order: Order, trip: Trip) -> list[_Place]:
    """With the vessel that costs least and then has most time to spare, if any can take the order."""

    def preference(vessel: Vessel) -> tuple[float, bool, float]:
        sails_again = draft.neighbours(trip, vessel)[1] is not None
        return draft.problem.sailing_penalty(trip.id, vessel.id), sails_again, draft.free_since(trip, vessel)

    for vessel in sorted(draft.free_vessels(trip), key=preference):
        draft.assign(trip, vessel)
        gain = draft.gain_from(order, trip.id)
        draft.withdraw(trip)
        if gain is not None:
            return [_Place(gain - draft.problem.sailing_penalty(trip.id, vessel.id), trip, vessel)]
    return []
