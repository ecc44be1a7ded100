"""The compiled copy of `model.voyage` on fixed routes. The tests hold the two to the same results."""

from replanner.model import TOLERANCE
from replanner.solvers.compiling.kernels import inlined, kernel
from replanner.solvers.compiling.paces import finish
from replanner.solvers.search.cargo.state import CargoState, ProductLoad, TripState


@inlined
def loading_hours(cargo: CargoState, trip: TripState) -> float:
    hours = 0.0
    for index in range(trip.first_load, trip.end_load):
        load = cargo.loads[index]
        hours = max(hours, load.outbound * load.port_hours_per_unit)
    return hours


@inlined
def compute_times(cargo: CargoState, trip: TripState, departs: float) -> float:
    """Set the hour of delivery at each call, and return the hour at which the vessel is back."""
    if trip.paced:
        return _compute_paced_times(cargo, trip, departs)
    hour, on_leaving = departs, trip.delivers_on_leaving
    for index in range(trip.first_call, trip.end_call):
        call = cargo.calls[index]
        arrives = hour + call.sail_hours
        hour = arrives + call.work_hours
        call.delivers = hour if on_leaving else arrives
    return hour + trip.return_leg_hours


@kernel
def _compute_paced_times(cargo: CargoState, trip: TripState, departs: float) -> float:
    hour = departs
    for index in range(trip.first_call, trip.end_call):
        call = cargo.calls[index]
        hour = arrives = finish(cargo.paces, trip.first_pace, trip.end_pace, hour, call.sail_hours)
        if call.work_hours > TOLERANCE:
            hour = finish(cargo.paces, call.first_pace, call.end_pace, hour, call.work_hours)
        call.delivers = hour if trip.delivers_on_leaving else arrives
    return finish(cargo.paces, trip.first_pace, trip.end_pace, hour, trip.return_leg_hours)


@inlined
def lateness(cargo: CargoState, trip: TripState) -> float:
    """The penalties of the late orders aboard, by the deliveries last computed."""
    total = 0.0
    for index in range(trip.first_load, trip.end_load):
        load = cargo.loads[index]
        for slot in range(load.first_offer, load.end_aboard):
            offer = cargo.offers[cargo.aboard[slot]]
            total += offer.late_penalty * (cargo.calls[offer.call].delivers > offer.due + TOLERANCE)
    return total


@inlined
def overloaded(cargo: CargoState, load: ProductLoad) -> bool:
    if load.outbound > load.outbound_limit:
        return True
    return load.has_backload and _peak_load(cargo, load) > load.capacity


@kernel
def _peak_load(cargo: CargoState, load: ProductLoad) -> float:
    trip = cargo.trips[load.trip]
    for call in range(trip.first_call, trip.end_call):
        cargo.calls[call].net_loaded = 0.0
    for slot in range(load.first_offer, load.end_aboard):
        offer = cargo.offers[cargo.aboard[slot]]
        cargo.calls[offer.call].net_loaded += offer.backload - offer.outbound
    peak = aboard = load.outbound
    for call in range(trip.first_call, trip.end_call):
        aboard += cargo.calls[call].net_loaded
        peak = max(peak, aboard)
    return peak
