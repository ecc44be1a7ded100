"""Which of one vessel's trips have begun: those reported, and those assumed that no report contradicts."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import takewhile

from replanner.events import Event, Rank
from replanner.model import TOLERANCE
from replanner.state.voyages.sailing import Sailing
from replanner.state.voyages.vessel_reports import (
    Availability,
    VesselReports,
    is_call_report,
    is_outage,
    is_port_eta,
)

_STILL_OUT = timedelta(days=3)
"""The longest after a window opens that a report can show its vessel to be on the voyage before."""


def sailings_of(candidates: list[Sailing], said: VesselReports, track: Sequence[Event]) -> list[Sailing]:
    """The `candidates`, in order, that the vessel can have sailed, each with the reports about it."""
    reported = [sailing for sailing in candidates if not sailing.assumed]
    begun: list[Sailing] = []
    for candidate in candidates:
        reports, positions = (begun[-1].reports, begun[-1].positions) if begun else (said.reports, track)
        next_reported = (other.since for other in reported if other.since > candidate.since)
        until = min([(candidate.since[0] + _STILL_OUT, "", ""), *next_reported])
        earlier, later = _split(reports, candidate, begun[-1] if begun else None, until)
        track_before, track_after = _split(positions, candidate, begun[-1] if begun else None, until)
        previous = replace(begun[-1], reports=earlier, positions=track_before) if begun else None
        sailing = candidate
        if candidate.assumed:
            standing = _begun_despite(candidate, _availability(previous, earlier, candidate), later, said)
            if not standing or any(
                other.excludes(standing) or standing.excludes(other) for other in reported
            ):
                continue
            sailing = standing
        between, later = later[: (cut := _count_until(later, sailing.since))], later[cut:]
        if previous:
            begun[-1] = replace(previous, reports=[*earlier, *between], next_begins=sailing.begins)
        begun.append(replace(sailing, reports=later, positions=track_after))
    return begun


def _count_until(events: Sequence[Event], rank: Rank) -> int:
    return bisect_right(events, rank, key=lambda event: event.rank)


def _split(
    events: Sequence[Event], sailing: Sailing, previous: Sailing | None, until: Rank
) -> tuple[Sequence[Event], Sequence[Event]]:
    """Those from before `sailing`, and the rest.

    If it is only assumed, the first calls and positions up to `until` that can only be of the `previous`
    sailing count as from before.
    """
    cut = _count_until(events, sailing.since)
    if not (sailing.assumed and previous):
        return events[:cut], events[cut:]
    soon = events[cut : _count_until(events, until)]
    from_sea = (event for event in soon if event.type == "vessel.position" or is_call_report(event))
    not_its_own = takewhile(lambda event: not sailing.could_have_sent(event), from_sea)
    if not (still_out := list(filter(previous.could_have_sent, not_its_own))):
        return events[:cut], events[cut:]
    taken = {id(event) for event in still_out}
    return [*events[:cut], *still_out], [event for event in events[cut:] if id(event) not in taken]


def _availability(previous: Sailing | None, reports: Sequence[Event], sailing: Sailing) -> Availability:
    """What is known of the vessel as a window opens. A return that is only estimated contradicts nothing."""
    if previous is None:
        return Availability().after(reports, sailing.network.axis)
    is_followed = previous.reports or previous.positions or previous.deliveries
    return previous.course.availability if is_followed else Availability()


def _begun_despite(
    sailing: Sailing, before: Availability, later: Sequence[Event], said: VesselReports
) -> Sailing | None:
    """An assumed sailing, put off until its vessel was there; None if that was too late to load.

    One that has delivered cargo did sail, whatever else was said.
    """
    axis, known = sailing.network.axis, before
    begun = _put_off(sailing, known.free, said)
    for report in later:
        if begun is None:
            break
        if is_call_report(report):
            if report.type != "vessel.eta" and begun.could_have_sent(report):
                break
            continue
        known = known.after([report], axis)
        never_left = is_port_eta(report) and known.free < begun.earliest_return
        if not never_left and axis.hour(report.time) > begun.begins + sailing.loading_hours:
            break
        free = max(known.free, begun.begins) if is_outage(report) else known.free
        begun = _put_off(replace(sailing, since=report.rank), free, said)
    return begun or (sailing if sailing.deliveries else None)


def _put_off(sailing: Sailing, free: float, said: VesselReports) -> Sailing | None:
    """Until its vessel was `free`, and out of any planned outage."""
    hour, window = sailing.network.axis.hour, sailing.window
    begins = max(free, sailing.begins)
    for start, end in said.planned_outages:
        if hour(start) <= begins < hour(end):
            begins = hour(end)
    if begins - sailing.begins <= TOLERANCE:
        return sailing
    is_in_time = begins - window.last_start + sailing.loading_hours <= window.berth_hours + TOLERANCE
    return replace(sailing, begins=begins) if is_in_time else None
