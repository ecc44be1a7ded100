"""The situation as a problem, before pins, the freeze and surcharges are added."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from replanner.model import Problem, Vessel
from replanner.state import Situation

_OUT_OF_REACH_HOURS = 1000.0


def problem_in_horizon(situation: Situation, pinned_trips: Collection[str] = ()) -> Problem:
    """The backlog, the fleet and the windows in the horizon. A pinned trip counts however far off it is."""
    network, horizon_hours = situation.network, situation.network.settings.planning.horizon_hours
    trips = {
        name: trip
        for name, trip in situation.windows.items()
        if trip.opens <= horizon_hours or name in pinned_trips
    }
    orders = {name: network.order(placed) for name, placed in situation.backlog.items()}
    retired = {order.product for order in orders.values()}.difference(network.base_problem.products)
    # A vessel that is out of service stays, as explanations count it, but no method need handle infinity.
    never = max((trip.opens + trip.berth_hours for trip in trips.values()), default=0.0) + _OUT_OF_REACH_HOURS
    return replace(
        network.future_problem(),
        products={
            **network.base_problem.products,
            **{name: network.product(name) for name in sorted(retired)},
        },
        trips=trips,
        vessels={
            name: replace(v, eta=never) if v.eta > never else v for name, v in situation.vessels.items()
        },
        orders=orders,
    )


def with_turnaround_at_sea(problem: Problem, situation: Situation, promised: Mapping[str, str]) -> Problem:
    """A vessel now at sea needs its turnaround too, except before a trip that it is `promised` to."""
    if not problem.turnaround_hours:
        return problem
    vessels: dict[str, Vessel] = dict(problem.vessels)
    for sailing in situation.under_way:
        vessel = vessels[sailing.vessel]
        promises = (problem.trips[trip].opens for trip, name in promised.items() if name == vessel.id)
        eta = min([vessel.eta + problem.turnaround_hours, *promises])
        vessels[vessel.id] = replace(vessel, eta=max(vessel.eta, eta))
    return replace(problem, vessels=vessels)
