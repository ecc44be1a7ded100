"""The length of every leg, as `Problem.usual_hours` has it, and which places are near one another."""

from typing import NamedTuple

import numpy as np

from replanner.geography import EARTH_RADIUS_MILES
from replanner.model import legs_of
from replanner.solvers.compiling.records import NONE, Floats, Indexes, Records, blank_records
from replanner.solvers.voyages.kernels.problem import Leg, OwnLeg
from replanner.solvers.voyages.setup.numbering import PORT, Numbering

_NEIGHBOURS = 40
_FAR_MILES = 1e5


class LegTables(NamedTuple):
    legs: Records[Leg]
    own_legs: Records[OwnLeg]
    own_rows: dict[str, int]
    """By route, of those that differ from `legs`."""
    neighbours: Indexes
    route_hours: Floats
    """By trip."""
    round_hours: Floats
    """By place."""


def leg_tables(numbering: Numbering) -> LegTables:
    problem, place, miles = numbering.problem, numbering.place, _great_circles(numbering)
    legs = blank_records(Leg, (len(place), len(place)), miles=np.nan_to_num(miles))
    for (start, end), hours in problem.stated_legs.items():
        if start in place and end in place:
            legs[place[start], place[end]] = hours, 0.0
    own_rows, own_legs = _own_legs(numbering, miles)
    route_hours = np.array(
        [
            sum(
                problem.usual_hours(trip, leg, problem.speed_knots) for leg in legs_of(problem.stops_of(trip))
            )
            for trip in numbering.trips
        ]
    )
    round_hours, nearness = 2 * miles[PORT] / problem.speed_knots, np.nan_to_num(miles, nan=_FAR_MILES)
    for stops, hours in zip(numbering.stops, route_hours, strict=True):
        if np.isnan(round_hours[stops]).any():
            # With no positions, the stops of one trip count as neighbours.
            round_hours[stops], nearness[np.ix_(stops, stops)] = hours, 1.0
    np.fill_diagonal(nearness, -1.0)
    nearest = np.argsort(nearness[:, PORT + 1 :], axis=1, kind="stable")[:, :_NEIGHBOURS] + PORT + 1
    neighbours = np.ascontiguousarray(nearest, dtype=np.int32)
    return LegTables(legs, own_legs, own_rows, neighbours, route_hours, np.nan_to_num(round_hours))


def _great_circles(numbering: Numbering) -> Floats:
    """As `miles_between`, for all pairs of places at once. Not a number where a position is unknown."""
    problem = numbering.problem
    known = [problem.port, *map(problem.positions.get, numbering.installations)]
    north, east = np.radians([position or (np.nan, np.nan) for position in known]).T
    across = np.outer(np.cos(north), np.cos(north)) * np.sin(np.subtract.outer(east, east) / 2) ** 2
    haversine = np.sin(np.subtract.outer(north, north) / 2) ** 2 + across
    miles: Floats = 2 * EARTH_RADIUS_MILES * np.arcsin(np.minimum(1.0, np.sqrt(haversine)))
    return miles


def _own_legs(numbering: Numbering, miles: Floats) -> tuple[dict[str, int], Records[OwnLeg]]:
    problem, place = numbering.problem, numbering.place
    differing: dict[str, dict[int, tuple[int, float, float]]] = {}
    for trip in {trip.route: trip for trip in numbering.trips if trip.route in problem.routes}.values():
        for leg in legs_of(problem.routes[trip.route].stops):
            hours = problem.stated_hours(trip, leg)
            if hours != problem.stated_legs.get(leg) and place.keys() >= set(leg):
                start, end = place[leg[0]], place[leg[1]]
                own_miles = miles[start, end] if hours is None else 0.0
                differing.setdefault(trip.route, {})[start] = end, hours or 0.0, own_miles
    own_legs = blank_records(OwnLeg, (len(differing), len(place)), to=NONE)
    for row, own in enumerate(differing.values()):
        for start, fields in own.items():
            own_legs[row, start] = fields
    return {route: row for row, route in enumerate(differing)}, own_legs
