"""Puts orders on and off trips, keeps times and cost in step, and takes a move back."""

from replanner.compiled import inlined, kernel
from replanner.search.rules import lateness, loading_hours, overloaded, sail
from replanner.search.tables import NONE, Cluster, Hold, Indexes, Sailing

LEAST_GAIN = 1e-9


@kernel
def load_cluster(hold: Hold, cluster: Cluster, placed: Indexes) -> None:
    """Put a cluster's cargo in the hold, whether or not it keeps to the limits."""
    hold.tally[0].cost = 0.0
    for index in range(cluster.first_trip, cluster.end_trip):
        _empty(hold, hold.trips[index])
    for order in range(cluster.first_order, cluster.end_order):
        hold.placed[order] = NONE
        if placed[order] != NONE:
            _stow(hold, placed[order])
    for index in range(cluster.first_trip, cluster.end_trip):
        retime(hold, index)
    commit(hold)


@inlined
def _empty(hold: Hold, trip: Sailing) -> None:
    trip.lateness = 0.0
    for call in range(trip.first_call, trip.end_call):
        hold.calls[call].work_hours = 0.0
    for index in range(trip.first_shelf, trip.end_shelf):
        shelf = hold.shelves[index]
        shelf.outbound, shelf.end_aboard = 0.0, shelf.first_offer


@inlined
def _stow(hold: Hold, index: int) -> None:
    offer = hold.offers[index]
    shelf = hold.shelves[offer.shelf]
    offer.slot = shelf.end_aboard
    hold.aboard[offer.slot] = hold.placed[offer.order] = index
    shelf.end_aboard += 1
    shelf.outbound += offer.outbound
    hold.calls[offer.call].work_hours += offer.work_hours
    hold.tally[0].cost -= offer.gain


@inlined
def _unstow(hold: Hold, index: int) -> None:
    offer = hold.offers[index]
    shelf = hold.shelves[offer.shelf]
    shelf.end_aboard -= 1
    last = hold.aboard[offer.slot] = hold.aboard[shelf.end_aboard]
    hold.offers[last].slot = offer.slot
    hold.placed[offer.order] = NONE
    shelf.outbound -= offer.outbound
    hold.calls[offer.call].work_hours -= offer.work_hours
    hold.tally[0].cost += offer.gain


@inlined
def _replace(hold: Hold, order: int, offer: int) -> None:
    if hold.placed[order] != NONE:
        _unstow(hold, hold.placed[order])
    if offer != NONE:
        _stow(hold, offer)


@inlined
def _note(hold: Hold, order: int, former: int) -> None:
    change = hold.journal[hold.tally[0].changes]
    change.subject, change.former = order, former
    hold.tally[0].changes += 1


@inlined
def place(hold: Hold, order: int, offer: int) -> None:
    """Move an order to one of its offers, or to NONE. The caller retimes the trips."""
    _note(hold, order, hold.placed[order])
    _replace(hold, order, offer)


@inlined
def _set_times(hold: Hold, index: int, loading: float, returns: float, late: float) -> None:
    trip, tally = hold.trips[index], hold.tally[0]
    if not trip.touched:
        trip.touched = True
        trip.former_loading_hours, trip.former_returns = trip.loading_hours, trip.returns
        trip.former_lateness = trip.lateness
        hold.touched[tally.touched] = index
        tally.touched += 1
    tally.cost += late - trip.lateness
    trip.loading_hours, trip.returns, trip.lateness = loading, returns, late


@kernel
def retime(hold: Hold, index: int) -> None:
    trip = hold.trips[index]
    loading = loading_hours(hold, trip)
    returns = sail(hold, trip, trip.opens + loading)
    _set_times(hold, index, loading, returns, lateness(hold, trip))


@inlined
def try_load(hold: Hold, index: int) -> bool:
    """Take up an unplanned order's offer, if it keeps to the limits and lowers the cost."""
    offer = hold.offers[index]
    shelf, trip = hold.shelves[offer.shelf], hold.trips[offer.trip]
    outbound = shelf.outbound + offer.outbound
    if outbound > shelf.outbound_limit:
        return False
    loading = max(trip.loading_hours, outbound * shelf.port_hours_per_unit)
    if not trip.paced and trip.returns + loading - trip.loading_hours + offer.work_hours > trip.latest_return:
        return False
    _stow(hold, index)
    if not overloaded(hold, shelf):
        returns = sail(hold, trip, trip.opens + loading)
        late = lateness(hold, trip)
        if returns <= trip.latest_return and offer.gain - late + trip.lateness > LEAST_GAIN:
            _note(hold, offer.order, NONE)
            _set_times(hold, offer.trip, loading, returns, late)
            return True
    _unstow(hold, index)
    return False


@inlined
def commit(hold: Hold) -> None:
    tally = hold.tally[0]
    for position in range(tally.touched):
        hold.trips[hold.touched[position]].touched = False
    tally.former_cost, tally.changes, tally.touched = tally.cost, 0, 0


@kernel
def undo(hold: Hold) -> None:
    """Go back to the last commit."""
    tally = hold.tally[0]
    for position in range(tally.changes - 1, -1, -1):
        _replace(hold, hold.journal[position].subject, hold.journal[position].former)
    for position in range(tally.touched):
        trip = hold.trips[hold.touched[position]]
        trip.loading_hours, trip.returns = trip.former_loading_hours, trip.former_returns
        trip.lateness = trip.former_lateness
    tally.cost = tally.former_cost
    commit(hold)
