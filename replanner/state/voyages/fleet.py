"""When each vessel is next free to load."""

import math
from collections.abc import Sequence
from itertools import islice

from replanner.events import Event
from replanner.geography import miles_between
from replanner.state.network.network import Network
from replanner.state.network.versions import NetworkVersion
from replanner.state.voyages.records import Registration
from replanner.state.voyages.sailing import Sailing
from replanner.state.voyages.track import ANCHORAGE_MILES
from replanner.state.voyages.vessel_reports import Availability, VesselReports, is_call_report, is_outage
from replanner.times import NEVER


def availability(
    registered: Registration,
    said: VesselReports,
    track: Sequence[Event],
    last: Sailing | None,
    network: Network,
) -> tuple[Availability, list[tuple[float, float]]]:
    """With the planned outages that the vessel is free before, in hours."""
    axis = network.axis
    if last:
        eta, out_until = last.course.availability
    else:
        eta, out_until = Availability().after(said.reports, axis)
        eta = axis.hour(registered.time) if eta == -math.inf else eta
    if not (last and last.is_under_way):
        knots = network.version.calm_problem.speeds(network.vessel(registered.data)).usual
        eta = max(eta, _back_from_where_seen(said, track, last, network, knots))
    outages: list[tuple[float, float]] = []
    for begins, ends in said.planned_outages:
        start, end = axis.hour(begins), math.inf if ends == NEVER else axis.hour(ends)
        if start <= max(eta, out_until, 0.0):
            out_until = max(out_until, end)
        elif outages and start <= outages[-1][1]:
            outages[-1] = outages[-1][0], max(end, outages[-1][1])
        else:
            outages.append((start, end))
    return Availability(eta, out_until), outages


def _back_from_where_seen(
    said: VesselReports, track: Sequence[Event], last: Sailing | None, network: Network, knots: float
) -> float:
    """The soonest that a vessel on no voyage is in, if its last word was from sea."""
    words = (report for report in reversed(said.reports) if not is_outage(report))
    seen = max([*track[-1:], *islice(words, 1)], key=lambda report: report.time, default=None)
    if seen is None or (last and seen.time <= (last.course.last_report or last.since)[0]):
        return -math.inf
    version, data, hour = network.version, seen.data, network.axis.hour
    if is_call_report(seen):
        return hour(vars(data).get("eta") or seen.time) + _hours_home(data.installation, version, knots)
    if seen.type != "vessel.position" or (port := version.position(None)) is None:
        return -math.inf
    miles = miles_between(port, (data.latitude, data.longitude))
    knots = max(data.knots or 0.0, knots)
    return hour(seen.time) + miles / knots if miles > ANCHORAGE_MILES else -math.inf


def _hours_home(installation: str, version: NetworkVersion, knots: float) -> float:
    """The shortest way that any route, or else the positions, tell of."""
    ways = []
    for route in (route for route in version.routes.values() if installation in route.stops):
        legs_out = route.stops.index(installation) + 1
        scale = version.rates.speed_knots / knots if route.from_positions else 1.0
        ways += [scale * sum(route.sail_hours[:legs_out]), scale * sum(route.sail_hours[legs_out:])]
    direct = version.hours_between(installation, None, knots)
    if direct is not None and version.calm_problem.itineraries != "fixed":
        ways.append(direct)
    return min(ways, default=direct or 0.0)
