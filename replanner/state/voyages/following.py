"""What each report says of a voyage under way."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from replanner.events import Event
from replanner.state.timetable.named_trips import QUICKEST_SHARE
from replanner.state.voyages.positions import move_to
from replanner.state.voyages.progress import Call, Progress
from replanner.state.voyages.track import Fix
from replanner.state.voyages.vessel_reports import Availability, free_at, is_outage, is_port_eta

OVERDUE_HOURS = 24.0
"""A report this long after a voyage should have ended is about something else."""
_LONGEST_PAUSE_HOURS = 12.0
"""A voyage goes on after an outage no longer than this. A longer one, or one with no end, is a breakdown."""
_SILENCE_HOURS = 6.0
"""A vessel that has arrived is there until it says that it has left, or is this much overdue to say so."""


class Delivered(NamedTuple):
    """The data of a report that cargo came off."""

    installation: str
    work_hours: float


class Course(NamedTuple):
    """A voyage's times, by all that has been reported."""

    departs: float
    calls: dict[str, Call]
    """By installation, in sailing order."""
    returns: float
    known_at: float
    """The last hour at which the vessel's place is known."""
    has_left: bool
    """Whether a report has had it at sea."""
    availability: Availability
    """Of the vessel, after the voyage and whatever it has reported since."""
    last_report: Event | None
    """The last that was about the voyage."""
    breakdown: Event | None


def follow(progress: Progress, reports: Iterable[Event], next_begins: float) -> Course:
    """`reports` are by rank, and `next_begins` is the hour at which the vessel's next voyage began."""
    follower, axis = _Follower(progress), progress.network.axis
    last, later = None, list[Event]()
    for report in reports:
        if follower.is_about_voyage(report, hour := axis.hour(report.time)):
            follower.take(last := report, hour)
        else:
            later.append(report)
    if next_begins > 0:
        follower.wait_for_departure()
    returns = follower.finish(next_begins)
    eta, out_until = Availability(returns, follower.out_until).after(later, axis)
    availability = Availability(max(eta, returns), out_until)
    calls = {call.installation: call for call in progress.calls}
    ends = min(returns, next_begins)
    departs, has_left = min(progress.departs, ends), follower.seen_at_sea
    return Course(departs, calls, ends, progress.known_at, has_left, availability, last, follower.breakdown)


class _Follower:
    def __init__(self, progress: Progress) -> None:
        self._progress, self._axis = progress, progress.network.axis
        self.breakdown: Event | None = None
        self.out_until = -math.inf
        self._out_since = self._paused_until = -math.inf
        self._stated_return: float | None = None
        self._stated_last = False
        """Whether no report from sea has come since `_stated_return`."""
        self._is_back = self.seen_at_sea = self._awaits_departure = self._is_tracked = False
        self._delivered_hours: dict[str, float] = defaultdict(float)

    @property
    def _returns(self) -> float:
        if self._stated_return is None:
            if not self.breakdown:
                return self._progress.returns
            # A breakdown delays it at least as much as the longest pause would.
            return max(self._progress.returns + _LONGEST_PAUSE_HOURS, self.out_until)
        return self._stated_return if self._stated_last else max(self._stated_return, self._progress.returns)

    def is_about_voyage(self, report: Event, hour: float) -> bool:
        if self._is_back:
            return False
        if report.type == "vessel.position" and report.data.is_tracked and self._is_tracked:
            # Only the ends of a track are read, however long the vessel has lain or drifted.
            return True
        is_strict = is_outage(report) or (is_port_eta(report) and self._stated_last)
        return hour < self._returns + (0.0 if is_strict else OVERDUE_HOURS)

    def take(self, report: Event, hour: float) -> None:
        if is_outage(report):
            self._outage(report, hour)
        elif is_port_eta(report):
            self.out_until = -math.inf
            self._back_at(free_at(report, self._axis), hour)
        elif report.type == "vessel.withdrawn":
            if self.breakdown:
                self._back_at(hour, hour)
        elif report.type == "vessel.position":
            self._position(report.data, hour)
        elif (index := self._progress.index(report.data.installation)) is not None:
            if report.type == "vessel.eta":
                self._expected(index, self._axis.hour(report.data.eta))
            elif report.type == "order.delivered":
                self._delivered(index, report.data.work_hours, hour)
            else:
                self._at_call(index, hour, leaving=report.type == "vessel.departed")
        elif report.type in ("vessel.arrived", "vessel.departed") and self._progress.calls:
            self._elsewhere(report.data.installation, hour)

    def wait_for_departure(self) -> None:
        progress = self._progress
        if self._awaits_departure and not (self.breakdown or self._stated_last):
            *earlier, call = progress.calls[: progress.reached]
            reports_them = all(each.departure_reported for each in earlier if each.arrival_reported)
            if reports_them and -_SILENCE_HOURS < call.leaves < 0:
                progress.leave_call(0.0, 0.0)

    def finish(self, next_begins: float) -> float:
        """Settles the calls that no report has, and returns the hour of the return."""
        progress, returns = self._progress, self._returns
        ends, ahead = min(returns, next_begins), progress.calls[progress.reached :]
        if self.breakdown:
            unknown = [call for call in ahead if call.arrives > self._out_since]
        elif progress.can_reach(len(progress.calls), ends):
            unknown = []
            progress.end_calls_before(len(progress.calls), ends)
        else:
            home = (QUICKEST_SHARE * progress.legs.hours(call.installation, None) for call in ahead)
            unknown = [call for call, hours in zip(ahead, home, strict=True) if call.arrives + hours > ends]
        for call in progress.calls:
            call.arrives, call.leaves = min(call.arrives, ends), min(call.leaves, ends)
        for call in unknown:
            call.arrives = call.leaves = math.inf
            # An ETA that is too early even for turning back, or the only word, may be the one at fault.
            call.missed = bool(self.breakdown) or (self.seen_at_sea and self._can_turn_back(ends))
        for call in progress.calls:
            call.missed |= call.installation not in self._delivered_hours and progress.was_closed_for(call)
        return returns

    def _can_turn_back(self, ends: float) -> bool:
        progress = self._progress
        hours_home = progress.legs.hours(progress.place(progress.reached - 1), None)
        return progress.known_at + QUICKEST_SHARE * hours_home <= ends or self._is_tracked

    def _back_at(self, returns: float, hour: float) -> None:
        self._stated_return, self._stated_last, self._is_back = returns, True, returns <= hour

    def _goes_on(self) -> None:
        if self.breakdown:
            self.breakdown, self.out_until, self._stated_return = None, -math.inf, None
        self.seen_at_sea, self._stated_last, self._awaits_departure = True, False, False

    def _outage(self, report: Event, hour: float) -> None:
        if not self.breakdown and hour > self._paused_until:
            self._out_since = self._paused_until = hour
        until = free_at(report, self._axis)
        if until - self._out_since > _LONGEST_PAUSE_HOURS or (self.breakdown and self._stated_last):
            # The vessel is back no sooner than it had said.
            self._progress.returns = max(self._progress.returns, self._stated_return or -math.inf)
            self.breakdown, self._stated_return, self._stated_last = self.breakdown or report, None, False
        else:
            hours = max(0.0, until - self._paused_until)
            self._progress.pause(self._paused_until, hours)
            self._paused_until += hours
            self.breakdown = None
            if self._stated_return is not None:
                self._stated_return += hours
        self.out_until = until

    def _expected(self, index: int, eta: float) -> None:
        progress = self._progress
        if index >= progress.reached:
            self._goes_on()
            eta = max(eta, min(progress.known_at, progress.leg_begins(progress.reached)))
            progress.calls[index].eta = eta
            progress.retime(progress.fit_before(index, eta), eta)

    def _at_call(self, index: int, hour: float, *, leaving: bool = False) -> None:
        progress, call = self._progress, self._progress.calls[index]
        self._goes_on()
        if call.reported and index < progress.reached - 1:
            self._elsewhere(call.installation, hour)
            return
        if not call.reported:
            progress.reach(index, hour)
            if not leaving:
                call.arrives, call.arrival_reported = hour, True
                call.leaves = progress.call_done(call)
        call.departure_reported, self._awaits_departure = leaving, not leaving
        progress.leave_call(hour if leaving else max(hour, call.leaves), hour)

    def _elsewhere(self, installation: str, hour: float) -> None:
        """A second visit, or one off the route. The vessel goes on from there to its next call."""
        progress = self._progress
        self._goes_on()
        leg = max(progress.reached, sum(call.leaves <= hour for call in progress.calls))
        progress.be_on_leg(leg, hour)
        progress.head_on(hour, progress.legs.hours(installation, progress.place(leg)))

    def _delivered(self, index: int, work_hours: float, hour: float) -> None:
        progress, call = self._progress, self._progress.calls[index]
        if index < progress.reached - 1 or call.departure_reported:
            return
        self._goes_on()
        self._delivered_hours[call.installation] += work_hours
        if not call.reported:
            progress.reach(index, hour)
            call.arrives = hour
        if not call.arrival_reported:
            left = call.work_hours - self._delivered_hours[call.installation]
            call.leaves = progress.work_done(call, call.arrives, left)
        progress.leave_call(max(hour, call.leaves), hour)

    def _position(self, fix: Fix, hour: float) -> None:
        progress = self._progress
        self._is_tracked = True
        if fix.installation and (index := progress.index(fix.installation)) is not None:
            self._at_call(index, hour)
        elif not fix.in_port:
            if not self.breakdown and move_to(progress, fix, hour):
                self._goes_on()
        elif self._has_sailed(fix, hour):
            self._back_at(min(hour, self._returns) if not fix.is_tracked else hour, hour)
        elif hour > progress.departs and not self.breakdown:
            progress.leave_port(hour)

    def _has_sailed(self, in_port: Fix, hour: float) -> bool:
        if self.breakdown:
            return self._out_since > self._progress.departs
        could_have = not in_port.is_tracked and self._progress.can_reach(len(self._progress.calls), hour)
        return self.seen_at_sea or could_have
