"""Builds the arrays of a problem that all threads share."""

from collections.abc import Iterator
from itertools import chain, pairwise

import numpy as np
from numpy.typing import NDArray

from replanner.model import Problem, Vessel
from replanner.solvers.compiling.paces import PaceTable
from replanner.solvers.compiling.records import NONE, Floats, Indexes, Records, blank_records, make_records
from replanner.solvers.voyages.kernels.problem import (
    Base,
    Period,
    PlaceRow,
    ProblemTables,
    TripRow,
    VesselRow,
)
from replanner.solvers.voyages.setup.legs import LegTables, leg_tables
from replanner.solvers.voyages.setup.numbering import PORT, Numbering, indexes, ranges
from replanner.solvers.voyages.setup.orders import OrderTables, order_tables


def problem_tables(numbering: Numbering) -> ProblemTables:
    """The problem must have an order, a trip and a vessel."""
    problem, paces = numbering.problem, PaceTable()
    orders, legs, vessels = order_tables(numbering), leg_tables(numbering), _vessels(numbering)
    capacity = np.array(
        [[v.capacity.get(hold, 0) for hold in numbering.holds] for v in numbering.vessels], float
    )
    port_hours = np.array([problem.products[hold].port_hours_per_unit for hold in numbering.holds], float)
    may_call, calling = _calls_allowed(numbering, [own == "free" for own in numbering.itineraries])
    trips = _trips(numbering, legs)
    np.asarray(trips)["likely_hours"] = legs.route_hours + _likely_work(
        trips, orders, may_call, capacity, port_hours
    )
    stop_ranks, published_stops = _stop_ranks(numbering, trips), _published_stops(numbering, trips)
    return ProblemTables(
        base=_base(problem, orders, vessels, paces),
        places=_places(numbering, orders, legs, calling, paces),
        paces=paces.records(),
        **orders._asdict(),
        open_orders=indexes(range(len(numbering.orders))),
        neighbours=legs.neighbours,
        legs=legs.legs,
        own_legs=legs.own_legs,
        trips=trips,
        stops=indexes(chain(*numbering.stops)),
        may_call=may_call,
        trips_calling=indexes(chain(*calling)),
        free_trips=indexes(np.flatnonzero(np.asarray(trips)["free"])),
        stop_ranks=stop_ranks,
        published_stops=published_stops,
        vessels=vessels,
        capacity=capacity,
        outages=make_records(Period, (outage for vessel in numbering.vessels for outage in vessel.outages)),
        vessel_penalty=_vessel_penalty(numbering),
        port_hours=port_hours,
    )


def along_routes(tables: ProblemTables, numbering: Numbering) -> ProblemTables:
    """The same problem, but with each trip that may call anywhere kept to its route, if it has one."""
    trips, places = np.asarray(tables.trips).copy(), np.asarray(tables.places).copy()
    trips["free"] &= trips["first_stop"] == trips["end_stop"]
    may_call, calling = _calls_allowed(numbering, trips["free"].tolist())
    places["first_trip"], places["end_trip"] = ranges(map(len, calling))
    bounded, free = indexes(chain(*calling)), indexes(np.flatnonzero(trips["free"]))
    return tables._replace(
        trips=trips, places=places, may_call=may_call, trips_calling=bounded, free_trips=free
    )


def _base(
    problem: Problem, tables: OrderTables, vessels: Records[VesselRow], paces: PaceTable
) -> Records[Base]:
    orders, fleet = np.asarray(tables.orders), np.asarray(vessels)
    stretch, (first_pace, end_pace) = fleet["best_stretch"], paces.range_of(problem.sailing_pace)
    return blank_records(
        Base,
        1,
        has_queues=problem.has_queues,
        delivers_on_leaving=problem.on_time == "handled",
        first_pace=first_pace,
        end_pace=end_pace,
        turnaround_hours=problem.turnaround_hours,
        clash_penalty=1 + orders["unplanned_penalty"].max(),
        least_hourly_cost=(fleet["sailing_cost"] / stretch**2 + fleet["hire_cost"] * stretch).min(),
        hour_worth=np.median(orders["unplanned_penalty"] / orders["size"]),
    )


def _places(
    numbering: Numbering, orders: OrderTables, legs: LegTables, calling: list[list[int]], paces: PaceTable
) -> Records[PlaceRow]:
    sites = [numbering.problem.installation(name or "") for name in numbering.place]
    first_order, end_order = ranges(np.bincount(np.asarray(orders.orders)["place"], minlength=len(sites)))
    first_trip, end_trip = ranges(map(len, calling))
    first_pace, end_pace = zip(*(paces.range_of(site.handling_pace) for site in sites), strict=True)
    return blank_records(
        PlaceRow,
        len(sites),
        first_order=first_order,
        end_order=end_order,
        first_trip=first_trip,
        end_trip=end_trip,
        first_pace=first_pace,
        end_pace=end_pace,
        call_hours=[site.call_hours for site in sites],
        round_hours=legs.round_hours,
    )


def _calls_allowed(numbering: Numbering, free: list[bool]) -> tuple[NDArray[np.bool_], list[list[int]]]:
    """By trip and place; and by place, the trips that may call there but not anywhere."""
    may_call = np.zeros((len(numbering.trips), len(numbering.place)), dtype=np.bool_)
    has_position = [name in numbering.problem.positions for name in numbering.place]
    calling: list[list[int]] = [[] for _ in numbering.place]
    for trip, (is_free, stops) in enumerate(zip(free, numbering.stops, strict=True)):
        if is_free:
            may_call[trip] = has_position
            continue
        may_call[trip, stops] = True
        for stop in stops:
            calling[stop].append(trip)
    return may_call, calling


def _trips(numbering: Numbering, legs: LegTables) -> Records[TripRow]:
    trips, required = numbering.trips, numbering.problem.required
    first_stop, end_stop = ranges(map(len, numbering.stops))
    return blank_records(
        TripRow,
        len(trips),
        fixed=[own == "fixed" for own in numbering.itineraries],
        free=[own == "free" for own in numbering.itineraries],
        required_vessel=[
            numbering.vessel[required[t.id].vessel] if t.id in required else NONE for t in trips
        ],
        port=PORT,
        end_port=PORT,
        first_stop=first_stop,
        end_stop=end_stop,
        own_legs=[legs.own_rows.get(trip.route, NONE) for trip in trips],
        stop_ranks=NONE,
        published_stops=NONE,
        opens=[trip.opens for trip in trips],
        first_start=[trip.first_start for trip in trips],
        last_start=[trip.last_start for trip in trips],
        berth_hours=[trip.berth_hours for trip in trips],
        route_hours=np.where(legs.route_hours > 0, legs.route_hours, np.median(legs.round_hours)),
    )


def _likely_work(
    trips: Records[TripRow],
    tables: OrderTables,
    may_call: NDArray[np.bool_],
    capacity: Floats,
    port_hours: Floats,
) -> Floats:
    """By trip: the hours for its even share of the orders, as far as a usual vessel holds them."""
    orders, places = np.asarray(tables.orders), may_call.shape[1]
    demand, work = np.zeros((2, places, len(port_hours)))
    np.add.at(demand, orders["place"], tables.loads)
    np.add.at(work, (orders["place"], orders["hold"]), orders["work_hours"])
    shares = may_call / np.maximum(1, may_call.sum(axis=0))
    in_window = np.asarray(trips)["berth_hours"][:, np.newaxis] / np.maximum(port_hours, 1e-12)
    room = np.minimum(capacity.mean(axis=0), in_window)
    # Not `@`, which would start BLAS threads that compete with the search.
    own_demand, own_work = (np.einsum("tp,ph->th", shares, each) for each in (demand, work))
    hours: Floats = (own_work * np.minimum(1.0, room / np.maximum(own_demand, 1e-12))).sum(axis=1)
    return hours


def _stop_ranks(numbering: Numbering, trips: Records[TripRow]) -> Indexes:
    """Also gives each trip its row."""
    kept = [(trip, stops) for trip, stops in numbering.problem.stop_order.items() if trip in numbering.trip]
    table = np.full((len(kept), len(numbering.place)), NONE, dtype=np.int32)
    for row, (trip, stops) in enumerate(kept):
        np.asarray(trips)["stop_ranks"][numbering.trip[trip]] = row
        places = [numbering.place[stop] for stop in stops if stop in numbering.place]
        table[row, places] = range(len(places))
    return table


def _published_stops(numbering: Numbering, trips: Records[TripRow]) -> Indexes:
    """Also gives each trip its row and its price. A trip can have only one such price."""
    terms = numbering.problem.surcharges.values()
    priced = [
        (trip, own) for term in terms for trip, own in term.legs_changed.items() if trip in numbering.trip
    ]
    table = np.full((len(priced), len(numbering.place)), NONE, dtype=np.int32)
    for row, (trip, (stops, price)) in enumerate(priced):
        np.asarray(trips)[["published_stops", "leg_price"]][numbering.trip[trip]] = row, price
        for start, end in pairwise(numbering.place.get(stop, NONE) for stop in (None, *stops, None)):
            if start != NONE:
                table[row, start] = end
    return table


def _vessels(numbering: Numbering) -> Records[VesselRow]:
    outages = zip(*ranges(len(vessel.outages) for vessel in numbering.vessels), strict=True)
    pairs = zip(numbering.vessels, outages, strict=True)
    return make_records(VesselRow, (tuple(_vessel_fields(numbering.problem, *pair)) for pair in pairs))


def _vessel_fields(problem: Problem, vessel: Vessel, outages: tuple[int, int]) -> Iterator[float]:
    speeds, costs = problem.speeds(vessel), problem.hourly_costs(vessel)
    # A mile costs sailing * (v / usual)^3 / v + hired / v, which is least at this speed.
    cheapest = speeds.allowed(speeds.usual * (costs.hired / (2 * costs.sailing)) ** (1 / 3))
    yield len(problem.trips) if vessel.max_trips is None else min(vessel.max_trips, len(problem.trips))
    yield from (0, *outages, vessel.eta, vessel.hired_until, 1 / speeds.usual)
    yield from (speeds.usual / knots for knots in (speeds.fastest, cheapest, speeds.slowest))
    yield from costs


def _vessel_penalty(numbering: Numbering) -> Floats:
    problem, penalty = numbering.problem, np.zeros((len(numbering.trips), len(numbering.vessels)))
    priced = {trip for term in problem.surcharges.values() for trip in term.vessel_changed}
    for trip in priced & numbering.trip.keys():
        penalty[numbering.trip[trip]] = [problem.sailing_penalty(trip, own.id) for own in numbering.vessels]
    return penalty
