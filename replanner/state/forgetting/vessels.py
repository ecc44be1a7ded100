"""The reports of a vessel that no longer say anything."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime

from replanner.events import Event
from replanner.state.fold import Key, State
from replanner.state.situation import Situation
from replanner.state.voyages.following import OVERDUE_HOURS
from replanner.state.voyages.sailing import Sailing
from replanner.state.voyages.vessel_reports import (
    VesselReports,
    is_call_report,
    is_outage,
    is_port_eta,
    without_eta,
)


def old_vessel_reports(
    state: State, vessel: str, situation: Situation, kept: Mapping[str, Sailing], cutoff: datetime
) -> tuple[list[Event], list[Event]]:
    """A vessel's events to forget, and each registration again of which only the ETA is to go."""
    events, said = state.about("vessel", vessel), situation.vessel_reports.get(vessel, VesselReports())
    every = [*events, *state.about("track", vessel)]
    own = [sailing for sailing in situation.sailings.values() if sailing.vessel == vessel]
    spans = [_span(sailing) for sailing in own if sailing.window.id in kept]
    if vessel not in situation.vessels and not spans and not (events and events[-1].time >= cutoff):
        return [event for event in every if event.time < cutoff], []
    spent = _spent(said, [sailing for sailing in own if sailing.window.id not in kept])
    standing = [r for r in said.reports if (is_port_eta(r) or is_outage(r)) and (r.source, r.id) not in spent]
    lasts = (_last_before(standing, time) for time in (cutoff, *(start for start, _ in spans)))
    needed = {(report.source, report.id) for reports in lasts for report in reports}
    # The last word from sea says how soon a vessel on no voyage can be in.
    needed |= {(event.source, event.id) for event in [*said.reports[-1:], *state.about("track", vessel)[-1:]]}
    outages = {begins for begins, ends in said.planned_outages if ends >= cutoff}

    def is_needed(event: Event) -> bool:
        if (event.source, event.id) in spent:
            return False
        if event.time >= cutoff or (event.source, event.id) in needed:
            return True
        if event.type == "vessel.withdrawn" and event.time == said.withdrawn:
            return True
        return (is_outage(event) and event.data.from_ in outages) or any(
            a <= event.time <= b for a, b in spans
        )

    old = [event for event in every if not is_needed(event)]
    # A kept voyage has the vessel's speeds and rates as they were.
    in_use = [state.registered.get(vessel), *(each.registration for each in own if each.window.id in kept)]
    return old, [without_eta(e) for e in old if e.type == "vessel.registered" and e in in_use]


def _span(sailing: Sailing) -> tuple[datetime, datetime]:
    """The period whose reports may be about a voyage."""
    time = sailing.network.axis.time
    ends = max(sailing.begins, sailing.ends) + OVERDUE_HOURS
    return min(sailing.since[0], time(sailing.window.opens)), time(ends)


def _spent(said: VesselReports, forgotten: Sequence[Sailing]) -> set[Key]:
    """With a sailing gone, the reports that it had superseded, or that were about it, would count again."""
    if not forgotten:
        return set()
    since, course = forgotten[-1].since, forgotten[-1].course
    last = course.last_report
    until = max(
        [since, *(report.rank for report in forgotten[-1].reports if last and report.rank <= last.rank)]
    )
    outages = [report for report in said.reports if is_outage(report) and report.rank <= until]
    still_out = outages[-1] if course.breakdown and course.availability.out_until > course.returns else None
    reports = (report for report in said.reports if is_port_eta(report) or is_outage(report))
    spent = [report for report in reports if report.rank <= until and report is not still_out]
    spent += [*forgotten[-1].positions, *filter(is_call_report, forgotten[-1].reports)]
    return {(report.source, report.id) for report in spent}


def _last_before(reports: Sequence[Event], time: datetime) -> Iterable[Event]:
    """The last ETA and the last outage."""
    return {is_outage(report): report for report in reports if report.time < time}.values()
