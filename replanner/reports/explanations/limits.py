"""The limits that a voyage breaks, each as a reason."""

from collections.abc import Iterator

from replanner.model import TOLERANCE, Trip, Vessel, Voyage
from replanner.reports.explanations.reason import Reason
from replanner.text.numbers import duration, figure


def load_limits(voyage: Voyage, vessel: Vessel, product: str) -> Iterator[Reason]:
    """Of the products, only the order's is checked."""
    if voyage.overloads(vessel, product):
        load, capacity = voyage.peak_load(product), vessel.capacity.get(product, 0.0)
        detail = (
            f"trip {voyage.trip.id} would carry {figure(load)} of product {product}, "
            f"and vessel {vessel.id} holds {figure(capacity)}"
        )
        yield Reason("capacity", detail, voyage.trip.id)
    if voyage.overruns_window():
        yield berth_time(voyage)


def limits_in_port(voyage: Voyage, product: str) -> int:
    """How many of the hold and the berth window it breaks as it loads. No order of stops mends those."""
    is_full = voyage.outbound[product] > voyage.vessel.capacity.get(product, 0.0) + TOLERANCE
    return is_full + voyage.overruns_window()


def time_limits(voyage: Voyage, vessel: Vessel, following: Trip | None) -> Iterator[Reason]:
    trip = voyage.trip.id
    if voyage.overlaps_outage(vessel):
        yield outage(voyage, vessel)
    if voyage.outlasts_hire(vessel):
        hours = duration(voyage.times().returns - vessel.hired_until)
        yield Reason("hire_ends", f"{_back(voyage, vessel)} {hours} after its hire ends{_how(voyage)}", trip)
    if following is not None and voyage.misses(following):
        hours = duration(voyage.times().returns + voyage.problem.turnaround_hours - following.opens)
        detail = f"{_back(voyage, vessel)} {hours} too late for its next trip, {following.id}{_how(voyage)}"
        yield Reason("next_trip", detail, trip)


def berth_time(voyage: Voyage) -> Reason:
    trip, hours = voyage.trip, figure(voyage.loading_hours())
    detail = f"loading trip {trip.id} would take {hours} h, and its window lasts {figure(trip.berth_hours)} h"
    return Reason("berth_time", detail, trip.id)


def outage(voyage: Voyage, vessel: Vessel) -> Reason:
    trip = voyage.as_started
    begins = vessel.latest_return(trip)
    its_outage = f"its outage, which begins in {duration(begins)}"
    if begins <= trip.opens:
        detail = f"vessel {vessel.id} cannot load trip {trip.id} during {its_outage}"
    else:
        hours = duration(voyage.times().returns - begins)
        detail = f"{_back(voyage, vessel)} {hours} too late for {its_outage}{_how(voyage)}"
    return Reason("outage", detail, trip.id)


def other_orders(count: int) -> str:
    return "1 other order" if count == 1 else f"{count} other orders"


def even_at_full_speed(voyage: Voyage) -> str:
    """The end of a sentence about a hurried voyage. Empty if its vessel has only one speed."""
    slowest, _, fastest = voyage.problem.speeds(voyage.vessel)
    return f", even at {figure(fastest)} knots" if slowest < fastest == min(voyage.knots) else ""


def _back(voyage: Voyage, vessel: Vessel) -> str:
    return f"vessel {vessel.id} would be back from trip {voyage.trip.id}"


def _how(voyage: Voyage) -> str:
    queued = sum(voyage.itinerary.queue_hours)
    return even_at_full_speed(voyage) + (f", having queued for {duration(queued)}" if queued else "")
