"""`replanner.voyage` and `replanner.pace` for the kernels. The tests hold the two to the same results."""

from replanner.compiled import inlined, kernel
from replanner.pace import CRUMB_HOURS
from replanner.problem import TOLERANCE
from replanner.record_tables import Table
from replanner.search.tables import Hold, PaceChange, Sailing, Shelf


@kernel
def finish(paces: Table[PaceChange], first: int, end: int, start: float, work_hours: float) -> float:
    if work_hours <= 0:
        return start + work_hours
    change, beyond = first, end
    while change < beyond:
        middle = (change + beyond) // 2
        if paces[middle].hour <= start:
            change = middle + 1
        else:
            beyond = middle
    hour, rate = start, paces[change - 1].rate if change > first else 1.0
    while change < end:
        done = (paces[change].hour - hour) * rate
        if rate > 0 and done >= work_hours - CRUMB_HOURS:
            break
        work_hours -= done
        hour, rate = paces[change].hour, paces[change].rate
        change += 1
    return hour + work_hours / rate


@inlined
def loading_hours(hold: Hold, trip: Sailing) -> float:
    hours = 0.0
    for index in range(trip.first_shelf, trip.end_shelf):
        shelf = hold.shelves[index]
        hours = max(hours, shelf.outbound * shelf.port_hours_per_unit)
    return hours


@inlined
def sail(hold: Hold, trip: Sailing, departs: float) -> float:
    """Note the arrival at each call, and give the hour of return."""
    if trip.paced:
        return _sail_at_pace(hold, trip, departs)
    hour = departs
    for index in range(trip.first_call, trip.end_call):
        call = hold.calls[index]
        call.arrives = hour + call.sail_hours
        hour = call.arrives + call.work_hours
    return hour + trip.home_hours


@kernel
def _sail_at_pace(hold: Hold, trip: Sailing, departs: float) -> float:
    hour = departs
    for index in range(trip.first_call, trip.end_call):
        call = hold.calls[index]
        hour = call.arrives = finish(hold.paces, trip.first_pace, trip.end_pace, hour, call.sail_hours)
        if call.work_hours > TOLERANCE:
            hour = finish(hold.paces, call.first_pace, call.end_pace, hour, call.work_hours)
    return finish(hold.paces, trip.first_pace, trip.end_pace, hour, trip.home_hours)


@inlined
def lateness(hold: Hold, trip: Sailing) -> float:
    """What the late orders aboard cost, by the arrivals last noted."""
    total = 0.0
    for index in range(trip.first_shelf, trip.end_shelf):
        shelf = hold.shelves[index]
        for slot in range(shelf.first_offer, shelf.end_aboard):
            offer = hold.offers[hold.aboard[slot]]
            total += offer.late_penalty * (hold.calls[offer.call].arrives > offer.due + TOLERANCE)
    return total


@inlined
def overloaded(hold: Hold, shelf: Shelf) -> bool:
    if shelf.outbound > shelf.outbound_limit:
        return True
    return shelf.has_backload and _peak_load(hold, shelf) > shelf.capacity


@kernel
def _peak_load(hold: Hold, shelf: Shelf) -> float:
    trip = hold.trips[shelf.trip]
    for call in range(trip.first_call, trip.end_call):
        hold.calls[call].gained = 0.0
    for slot in range(shelf.first_offer, shelf.end_aboard):
        offer = hold.offers[hold.aboard[slot]]
        hold.calls[offer.call].gained += offer.backload - offer.outbound
    peak = aboard = shelf.outbound
    for call in range(trip.first_call, trip.end_call):
        aboard += hold.calls[call].gained
        peak = max(peak, aboard)
    return peak
