"""One vessel's reports, sorted into those that hold at once and the outages that are planned."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from replanner.events import Event, EventOf
from replanner.state.fold import LOADINGS, State
from replanner.times import NEVER, TimeAxis

_LEAST_NOTICE = timedelta(hours=1)
"""An outage that begins sooner than this after it is announced was not planned."""
_CALLS = ("vessel.arrived", "vessel.departed", "vessel.eta")


def is_port_eta(event: Event) -> bool:
    if event.type == "vessel.eta":
        return event.data.installation is None
    return event.type == "vessel.registered" and event.data.eta is not None


def is_outage(event: Event) -> bool:
    return event.type == "vessel.unavailable"


def is_call_report(event: Event) -> bool:
    """Whether it is an arrival at an installation, a departure from one, or an ETA at one."""
    return event.type in _CALLS and event.data.installation is not None


def free_at(report: Event, axis: TimeAxis) -> float:
    """The hour from which an ETA or an outage has its vessel ready to load."""
    time = report.data.until if is_outage(report) else report.data.eta
    return math.inf if time is None else axis.hour(time)


def without_eta(registration: EventOf[Any]) -> Event:
    return Event(*registration.rank, registration.type, registration.data.model_copy(update={"eta": None}))


class Availability(NamedTuple):
    """An outage is kept apart from the ETA, so that it can never bring a vessel in sooner."""

    eta: float = -math.inf
    out_until: float = -math.inf

    @property
    def free(self) -> float:
        return max(self)

    def after(self, reports: Iterable[Event], axis: TimeAxis) -> "Availability":
        eta, out_until = self
        for report in reports:
            if is_outage(report):
                out_until = free_at(report, axis)
            elif is_port_eta(report):
                eta, out_until = free_at(report, axis), -math.inf
        return Availability(eta, out_until)


class VesselReports(NamedTuple):
    reports: Sequence[Event] = ()
    """ETAs, calls, withdrawals and unplanned outages, by rank. Each has the time at which it took effect."""
    planned_outages: Sequence[tuple[datetime, datetime]] = ()
    """In order. A withdrawal is one that never ends."""
    withdrawn: datetime | None = None


def reports_by_vessel(state: State) -> dict[str, VesselReports]:
    loadings = defaultdict(list)
    for event in (event for events in state.subjects["trip"].values() for event in events):
        if event.type in LOADINGS:
            loadings[event.data.vessel].append(event.time)
    return {name: _sorted_out(events, loadings[name]) for name, events in state.subjects["vessel"].items()}


def _sorted_out(events: Sequence[Event], loadings: Sequence[datetime]) -> VesselReports:
    reports, withdrawn, by_start = [], None, defaultdict(list)
    for event in events:
        if event.type in _CALLS or (is_outage(event) and not event.data.from_):
            reports.append(event)
        elif is_outage(event):
            by_start[event.data.from_].append(event)
        else:
            withdrawn = (withdrawn or event.time) if event.type == "vessel.withdrawn" else None
            reports += [event] if withdrawn or is_port_eta(event) else []
    planned = [(withdrawn, NEVER)] if withdrawn else []
    for begins, stated in by_start.items():
        if begins > stated[0].time + _LEAST_NOTICE:
            etas = (report.data.eta for report in reports if is_port_eta(report) and report.time > begins)
            ends = stated[-1].data.until or next(etas, NEVER)
            planned.append((begins, min([ends, *(time for time in loadings if time >= begins)])))
        else:
            # It also holds from when it was said, whatever ETA had come since it began.
            at_start = [each for each in stated if each.time <= begins] or stated[:1]
            reports += [at_start[-1]._replace(time=begins), *(each for each in stated if each.time > begins)]
            reports.sort(key=lambda report: report.rank)
    return VesselReports(reports, sorted(period for period in planned if period[0] < period[1]), withdrawn)
