"""Puts orders on and off trips, keeps times and cost up to date, and commits or undoes a move."""

from replanner.solvers.compiling.kernels import inlined, kernel
from replanner.solvers.compiling.records import NONE, Indexes
from replanner.solvers.search.cargo.state import CargoState, ClusterRange, TripState
from replanner.solvers.search.cargo.voyage import compute_times, lateness, loading_hours, overloaded

LEAST_GAIN = 1e-9


@kernel
def load_cluster(cargo: CargoState, cluster: ClusterRange, placed: Indexes) -> None:
    """Make `placed` the working cargo of a cluster, whether or not it keeps to the limits."""
    cargo.status[0].cost = 0.0
    for index in range(cluster.first_trip, cluster.end_trip):
        _empty(cargo, cargo.trips[index])
    for order in range(cluster.first_order, cluster.end_order):
        cargo.placed[order] = NONE
        if placed[order] != NONE:
            _stow(cargo, placed[order])
    for index in range(cluster.first_trip, cluster.end_trip):
        retime(cargo, index)
    commit(cargo)


@inlined
def _empty(cargo: CargoState, trip: TripState) -> None:
    trip.lateness = 0.0
    for call in range(trip.first_call, trip.end_call):
        cargo.calls[call].work_hours = 0.0
    for index in range(trip.first_load, trip.end_load):
        load = cargo.loads[index]
        load.outbound, load.end_aboard = 0.0, load.first_offer


@inlined
def _stow(cargo: CargoState, index: int) -> None:
    offer = cargo.offers[index]
    load = cargo.loads[offer.load]
    offer.slot = load.end_aboard
    cargo.aboard[offer.slot] = cargo.placed[offer.order] = index
    load.end_aboard += 1
    load.outbound += offer.outbound
    cargo.calls[offer.call].work_hours += offer.work_hours
    cargo.status[0].cost -= offer.gain


@inlined
def _unstow(cargo: CargoState, index: int) -> None:
    offer = cargo.offers[index]
    load = cargo.loads[offer.load]
    load.end_aboard -= 1
    last = cargo.aboard[offer.slot] = cargo.aboard[load.end_aboard]
    cargo.offers[last].slot = offer.slot
    cargo.placed[offer.order] = NONE
    load.outbound -= offer.outbound
    cargo.calls[offer.call].work_hours -= offer.work_hours
    cargo.status[0].cost += offer.gain


@inlined
def _replace(cargo: CargoState, order: int, offer: int) -> None:
    if cargo.placed[order] != NONE:
        _unstow(cargo, cargo.placed[order])
    if offer != NONE:
        _stow(cargo, offer)


@inlined
def _log_change(cargo: CargoState, order: int, former: int) -> None:
    change = cargo.undo_log[cargo.status[0].changes]
    change.subject, change.former = order, former
    cargo.status[0].changes += 1


@inlined
def place(cargo: CargoState, order: int, offer: int) -> None:
    """Move an order to one of its offers, or to NONE. The caller retimes the trips."""
    _log_change(cargo, order, cargo.placed[order])
    _replace(cargo, order, offer)


@inlined
def _set_times(cargo: CargoState, index: int, loading: float, returns: float, late: float) -> None:
    trip, status = cargo.trips[index], cargo.status[0]
    if not trip.touched:
        trip.touched = True
        trip.former_loading_hours, trip.former_returns = trip.loading_hours, trip.returns
        trip.former_lateness = trip.lateness
        cargo.touched[status.touched] = index
        status.touched += 1
    status.cost += late - trip.lateness
    trip.loading_hours, trip.returns, trip.lateness = loading, returns, late


@kernel
def retime(cargo: CargoState, index: int) -> None:
    """Work out a trip's times and lateness from its cargo."""
    trip = cargo.trips[index]
    loading = loading_hours(cargo, trip)
    returns = compute_times(cargo, trip, trip.opens + loading)
    _set_times(cargo, index, loading, returns, lateness(cargo, trip))


@inlined
def try_load(cargo: CargoState, index: int) -> bool:
    """Take an unplanned order's offer, if it keeps to the limits and lowers the cost."""
    offer = cargo.offers[index]
    load, trip = cargo.loads[offer.load], cargo.trips[offer.trip]
    outbound = load.outbound + offer.outbound
    if outbound > load.outbound_limit:
        return False
    loading = max(trip.loading_hours, outbound * load.port_hours_per_unit)
    if not trip.paced and trip.returns + loading - trip.loading_hours + offer.work_hours > trip.latest_return:
        return False
    _stow(cargo, index)
    if not overloaded(cargo, load):
        returns = compute_times(cargo, trip, trip.opens + loading)
        late = lateness(cargo, trip)
        if returns <= trip.latest_return and offer.gain - late + trip.lateness > LEAST_GAIN:
            _log_change(cargo, offer.order, NONE)
            _set_times(cargo, offer.trip, loading, returns, late)
            return True
    _unstow(cargo, index)
    return False


@inlined
def commit(cargo: CargoState) -> None:
    status = cargo.status[0]
    for position in range(status.touched):
        cargo.trips[cargo.touched[position]].touched = False
    status.former_cost, status.changes, status.touched = status.cost, 0, 0


@kernel
def undo(cargo: CargoState) -> None:
    """Go back to the last commit."""
    status = cargo.status[0]
    for position in range(status.changes - 1, -1, -1):
        _replace(cargo, cargo.undo_log[position].subject, cargo.undo_log[position].former)
    for position in range(status.touched):
        trip = cargo.trips[cargo.touched[position]]
        trip.loading_hours, trip.returns = trip.former_loading_hours, trip.former_returns
        trip.lateness = trip.former_lateness
    status.cost = status.former_cost
    commit(cargo)
