"""When each vessel is next free to load."""

import math
from collections.abc import Sequence
from datetime import datetime

from replanner.events import Event
from replanner.geography import miles_between
from replanner.state.network.network import Network
from replanner.state.voyages.sailing import Sailing
from replanner.state.voyages.track import ANCHORAGE_MILES
from replanner.state.voyages.vessel_reports import Availability, VesselReports, is_port_eta
from replanner.times import NEVER


def availability(
    registered: datetime, said: VesselReports, track: Sequence[Event], last: Sailing | None, network: Network
) -> tuple[Availability, list[tuple[float, float]]]:
    """With the planned outages that the vessel is free before, in hours."""
    axis = network.axis
    if last:
        eta, out_until = last.course.availability
    else:
        eta, out_until = Availability().after(said.reports, axis)
        eta = axis.hour(registered) if eta == -math.inf else eta
    if track and not (last and last.is_under_way):
        eta = max(eta, _back_from(track[-1], said, network))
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


def _back_from(position: Event, said: VesselReports, network: Network) -> float:
    """The soonest that a vessel on no voyage is in, unless it has given an ETA since."""
    port, data = network.version.position(None), position.data
    if port is None or any(is_port_eta(report) and report.time >= position.time for report in said.reports):
        return -math.inf
    miles = miles_between(port, (data.latitude, data.longitude))
    knots = max(data.knots or 0.0, network.version.rates.speed_knots)
    return network.axis.hour(position.time) + miles / knots if miles > ANCHORAGE_MILES else -math.inf
