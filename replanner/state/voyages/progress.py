"""A voyage's times, moved by each thing that is learnt about where its vessel is."""

import math
from dataclasses import dataclass

from replanner.model import TOLERANCE, Route, Voyage
from replanner.state.closures import closed_periods
from replanner.state.network.network import Network
from replanner.state.timetable.named_trips import QUICKEST_SHARE
from replanner.state.voyages.legs import Legs


@dataclass
class Call:
    installation: str
    work_hours: float
    has_cargo: bool
    arrives: float = math.inf
    leaves: float = math.inf
    """Infinite, like `arrives`, if it cannot be known."""
    reported: bool = False
    """Whether a report has the vessel there."""
    arrival_reported: bool = False
    departure_reported: bool = False
    missed: bool = False
    """Whether its cargo is still aboard: the vessel broke down or turned back, or found it closed."""
    eta: float = -math.inf
    """As the vessel last gave it. No estimate puts the arrival sooner."""
    queue_hours: float = 0.0
    turn: float = -math.inf
    """As planned, it waits for another vessel until this hour, but for no more than `queue_hours`."""


class Progress:
    """The first `reached` calls are made or under way. The times of the rest follow from the last report.

    In an index of calls, the one after the last stands for the return to port.
    """

    def __init__(self, network: Network, route: Route, planned: Voyage, departs: float) -> None:
        self.network = network
        self.legs = Legs(network.version, route, planned.problem.speeds(planned.vessel).usual)
        with_cargo = {order.installation for order in planned.cargo.values()}
        self.calls = [Call(stop, work, stop in with_cargo) for stop, work in planned.handling_hours.items()]
        if queue_hours := planned.itinerary.queue_hours:
            for call, hours, turn in zip(self.calls, queue_hours, planned.times().turns, strict=True):
                call.queue_hours, call.turn = hours, turn
        self.reached = 0
        self.departs = departs
        self.returns = math.inf
        self.leave_port(departs)

    def index(self, installation: str) -> int | None:
        return next((at for at, call in enumerate(self.calls) if call.installation == installation), None)

    def place(self, index: int) -> str | None:
        return self.calls[index].installation if 0 <= index < len(self.calls) else None

    def leg_hours(self, index: int) -> float:
        """To a call from the one before."""
        return self.legs.hours(self.place(index - 1), self.place(index))

    def leg_begins(self, index: int) -> float:
        return self.calls[index - 1].leaves if index else self.departs

    def arrival(self, index: int) -> float:
        return self.calls[index].arrives if index < len(self.calls) else self.returns

    def can_reach(self, index: int, hour: float) -> bool:
        """Whether the vessel can be at a call by then, having made those before it."""
        legs = sum(map(self.leg_hours, range(self.reached + 1, index + 1)))
        return self.known_at + QUICKEST_SHARE * (self._hours_to_next + legs) <= hour + TOLERANCE

    def was_closed_for(self, call: Call) -> bool:
        """Whether reports leave the vessel no time there outside a closure, though it had work to do."""
        hour, periods = (
            self.network.axis.hour,
            closed_periods(self.network.closures.get(call.installation, ())),
        )
        is_within = (hour(begins) <= call.arrives and call.leaves <= hour(ends) for begins, ends in periods)
        return call.work_hours > TOLERANCE and any(is_within)

    def leave_port(self, hour: float) -> None:
        self.departs = hour
        self.head_on(hour, self.leg_hours(0))

    def head_on(self, hour: float, sail_hours: float, arrives: float | None = None) -> None:
        """At `hour` the vessel has `sail_hours` to go to its next call."""
        self.known_at, self._hours_to_next = hour, sail_hours
        pace = self.network.base_problem.sailing_pace
        self.retime(self.reached, pace.finish(hour, sail_hours) if arrives is None else arrives)

    def be_on_leg(self, index: int, hour: float) -> None:
        """At `hour` the calls before `index` are over, and the vessel is bound for that one."""
        self.reached, self.departs = index, min(self.departs, hour)
        for call in self.calls[:index]:
            call.arrives, call.leaves = min(call.arrives, hour), min(call.leaves, hour)
        if index < len(self.calls):
            self.calls[index].eta = -math.inf

    def leave_call(self, hour: float, seen: float) -> None:
        """The vessel, which was at its last reached call at the hour `seen`, leaves it at `hour`."""
        self.calls[self.reached - 1].leaves = hour
        self.head_on(hour, self.leg_hours(self.reached))
        self.known_at = min(hour, seen)

    def retime(self, index: int, arrives: float) -> None:
        pace = self.network.base_problem.sailing_pace
        for at, call in enumerate(self.calls[index:], index):
            call.arrives = max(arrives, call.eta)
            call.leaves = self.call_done(call)
            arrives = pace.finish(call.leaves, self.leg_hours(at + 1))
        self.returns = arrives

    def call_done(self, call: Call) -> float:
        """When a call is over, from its arrival: after the approach, any queue, and all its work."""
        if call.work_hours <= TOLERANCE:
            return call.arrives
        start = call.arrives + self.network.base_problem.installation(call.installation).call_hours
        return self.work_done(call, min(max(start, call.turn), start + call.queue_hours), call.work_hours)

    def work_done(self, call: Call, start: float, work_hours: float) -> float:
        pace = self.network.base_problem.installation(call.installation).handling_pace
        return pace.finish(start, work_hours) if work_hours > TOLERANCE else start

    def fit_before(self, index: int, hour: float) -> int:
        """Makes room for being at a call at `hour`, and returns the index that it then has.

        The unreported calls before it are taken to be made, in less time if need be. If there is no time
        for them at all, they come after it or, with no cargo, not at all.
        """
        if index > self.reached and not self.can_reach(index, hour):
            put_off = [call for call in self.calls[self.reached : index] if call.has_cargo]
            self.calls[self.reached : index + 1] = [self.calls[index], *put_off]
            index = self.reached
        self.end_calls_before(index, hour)
        return index

    def end_calls_before(self, index: int, hour: float) -> None:
        """Moves the estimates before a call no more than it takes to be there at `hour`."""
        for at in reversed(range(index)):
            call, latest = self.calls[at], hour - QUICKEST_SHARE * self.leg_hours(at + 1)
            if call.reported:
                call.leaves = min(
                    call.leaves, hour if call.departure_reported else max(latest, min(self.known_at, hour))
                )
                call.arrives = min(call.arrives, call.leaves)
                return
            call.leaves = min(call.leaves, latest)
            hour = call.arrives = min(call.arrives, call.leaves)
        self.departs = min(self.departs, hour)

    def reach(self, index: int, hour: float) -> Call:
        """The vessel is at a call that it had not been known to have made."""
        if index < self.reached:
            # It was only assumed to have been made.
            self.calls.insert(self.reached - 1, self.calls.pop(index))
            index = self.reached = self.reached - 1
            self.calls[index].arrives = hour
        call = self.calls[index]
        self.reached = self.fit_before(index, hour) + 1
        call.arrives = max(min(call.arrives, hour), self.leg_begins(self.reached - 1))
        call.reported = True
        return call

    def pause(self, start: float, hours: float) -> None:
        """Nothing moves for `hours` from `start`."""
        ahead = next((at for at, call in enumerate(self.calls) if call.arrives > start), len(self.calls))
        if self.leg_begins(ahead) > start:
            if ahead:
                self.calls[ahead - 1].leaves += hours
            else:
                self.departs += hours
        self.retime(ahead, self.arrival(ahead) + hours)
