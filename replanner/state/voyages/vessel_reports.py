"""One vessel's reports, sorted into those that hold at once and the outages that are planned."""

import math
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from replanner.events import Event, EventOf
from replanner.times import NEVER, TimeAxis


def is_port_eta(event: Event) -> bool:
    if event.type == "vessel.eta":
        return event.data.installation is None
    return event.type == "vessel.registered" and event.data.eta is not None


def is_outage(event: Event) -> bool:
    return event.type == "vessel.unavailable"


def is_call_report(event: Event) -> bool:
    """Whether it is an arrival at an installation, a departure from one, or an ETA at one."""
    return event.type.startswith("vessel.") and event.named("installation") is not None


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
    reports: list[Event]
    """ETAs, calls, and outages that were not planned, by rank. Each has the time at which it took effect."""
    planned_outages: list[tuple[datetime, datetime]]
    """In order. A withdrawal is one that never ends."""
    withdrawn: datetime | None

    @classmethod
    def of(cls, events: Sequence[Event]) -> "VesselReports":
        reports, withdrawn = [], None
        by_start: dict[datetime, list[Event]] = {}
        for event in events:
            if event.type in ("vessel.withdrawn", "vessel.registered"):
                withdrawn = (withdrawn or event.time) if event.type == "vessel.withdrawn" else None
            if is_outage(event) and event.data.from_:
                by_start.setdefault(event.data.from_, []).append(event)
            elif is_outage(event) or is_port_eta(event) or is_call_report(event):
                reports.append(event)
        planned = [(withdrawn, NEVER)] if withdrawn else []
        for begins, stated in by_start.items():
            if begins > stated[0].time:
                ending = (
                    report.data.eta for report in reports if is_port_eta(report) and report.time > begins
                )
                planned.append((begins, stated[-1].data.until or next(ending, NEVER)))
            else:
                reports += [stated[0]._replace(time=begins), *stated[1:]]
                reports.sort(key=lambda report: report.rank)
        return cls(reports, sorted(period for period in planned if period[0] < period[1]), withdrawn)
