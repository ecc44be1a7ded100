"""Why a voyage at full speed is still too late for an order: a queue, the weather, or its vessel."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from replanner.model import TOLERANCE, Problem, Trip, Vessel, Voyage
from replanner.reports.explanations.limits import even_at_full_speed
from replanner.reports.explanations.obstacles import without_wait
from replanner.reports.explanations.reason import Reason
from replanner.reports.explanations.trial import Attempt, Trial
from replanner.reports.explanations.variants import hurried
from replanner.text.numbers import duration, figure


def single_delay(trial: Trial, late: Voyage, calm: Problem | None, spares: Sequence[Vessel]) -> Reason | None:
    """The one thing without which the voyage, with all its cargo, would be in time and break no limit."""
    for attempt in _lifting_one(trial, late, calm, spares):
        if len(attempt.limits) == 1 and not attempt.too_late:
            return attempt.limits[0]
    return None


def alone_in_time(
    trial: Trial, trip: Trip, vessel: Vessel | None, spares: Sequence[Vessel]
) -> Attempt | None:
    """The trip with only the order, in time, and the fewest limits that it takes. None if it cannot be.

    With no `vessel` a spare takes it, which the limits then leave unsaid.
    """
    problem, late = trial.draft.problem, None
    if vessel is not None:
        if not (attempts := trial.attempts(Voyage(problem, trip, vessel=vessel))):
            return None
        if not attempts[0].too_late:
            return attempts[0]
        late = attempts[0].voyage
        if not (unqueued := _unqueued(trial, late)).too_late:
            return unqueued
    found = []
    for spare in spares:
        empty = Voyage(problem, without_wait(trial.order, trip), vessel=spare)
        for stops in trial.sequences(empty):
            voyage = trial.loaded(empty, stops)
            voyage = voyage.queued(trial.draft.bookings(voyage)) if trial.on_time else voyage
            attempt = trial.judged(voyage, is_spare=True)
            found.append(_unqueued(trial, voyage, is_spare=True) if attempt.too_late else attempt)
    best = min((each for each in found if not each.too_late), key=lambda each: len(each.limits), default=None)
    return _blaming(_vessel(late, best.voyage), best) if best and late else best


def _lifting_one(
    trial: Trial, late: Voyage, calm: Problem | None, spares: Sequence[Vessel]
) -> Iterator[Attempt]:
    order, trip, cargo = trial.order, late.trip, late.cargo.values()
    if late.itinerary.queue_hours:
        yield _unqueued(trial, late)
    if calm is not None:
        unhindered = Voyage(calm, trip, cargo, late.vessel, late.itinerary)
        hours = duration(late.delivery_of(order) - unhindered.delivery_of(order))
        detail = f"weather or closing hours hold up trip {trip.id} by {hours}{even_at_full_speed(late)}"
        yield _blaming(Reason("weather_or_night", detail, trip.id), trial.judged(unhindered))
    punctual = trip.as_scheduled() if all(each.is_ready_for(trip.as_scheduled()) for each in cargo) else trip
    for spare in spares:
        empty = Voyage(late.problem, punctual, vessel=replace(spare, capacity=late.vessel.capacity))
        itinerary = hurried(empty, late.itinerary.stops)
        if _is_slower(late.problem, late.vessel, spare) or late.starts > punctual.first_start + TOLERANCE:
            prompt = Voyage(late.problem, punctual, cargo, empty.vessel, itinerary)
            prompt = prompt.queued(trial.draft.bookings(prompt))
            yield _blaming(_vessel(late, prompt), trial.judged(prompt, is_spare=True))


def _unqueued(trial: Trial, late: Voyage, *, is_spare: bool = False) -> Attempt:
    stops, _, queue_hours, _ = late.itinerary
    reached = stops.index(trial.order.installation) + (late.problem.on_time == "handled")
    waits = {stop: hours for stop, hours in zip(stops[:reached], queue_hours, strict=False) if hours}
    detail = (
        f"trip {late.trip.id} queues for {duration(sum(waits.values()))} "
        f"while other vessels work at {', '.join(waits)}"
    )
    unqueued = late.sailed_as(late.itinerary._replace(queue_hours=()))
    return _blaming(Reason("queue", detail, late.trip.id), trial.judged(unqueued, is_spare=is_spare))


def _vessel(late: Voyage, prompt: Voyage) -> Reason:
    """`prompt` is the same trip with a spare vessel."""
    trip, vessel, problem = late.trip, late.vessel, late.problem
    is_frozen, faults = prompt.trip.opens < trip.opens, []
    if (wait := late.starts - prompt.starts) > TOLERANCE:
        frozen = "frozen " if is_frozen else ""
        faults.append(f"{frozen}trip {trip.id} waits {duration(wait)} for vessel {vessel.id}")
    if _is_slower(problem, vessel, prompt.vessel):
        knots = figure(problem.speeds(vessel).fastest)
        faults.append(f"trip {trip.id} needs a quicker vessel than {vessel.id}, which makes {knots} knots")
    return Reason("no_vessel", ", and ".join(faults), trip.id, also=("held",) if is_frozen else ())


def _is_slower(problem: Problem, vessel: Vessel, spare: Vessel) -> bool:
    own, other = problem.speeds(vessel), problem.speeds(spare)
    return own.fastest < other.fastest or own.fastest / own.usual < other.fastest / other.usual


def _blaming(cause: Reason, attempt: Attempt) -> Attempt:
    return attempt._replace(limits=[cause, *attempt.limits])
