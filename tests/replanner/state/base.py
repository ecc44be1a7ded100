"""A base with positions, whose plans are given by hand. Times are hours from `START`.

A is 60 nautical miles north of the port, B 120, and C is off to the west.
"""

from dataclasses import replace

from replanner.geography import position_from
from replanner.model import Assignment, Itinerary, evaluate
from replanner.rolling.planner_events import own_events
from replanner.rolling.published import Published
from replanner.settings import Settings
from replanner.state import Names, Situation, State
from tests.replanner.rolling.desk import Desk, moment, stamp

PORT = (60.0, 5.0)
PLACES = {
    "A": position_from(PORT, 60, 0),
    "B": position_from(PORT, 120, 0),
    "C": position_from(PORT, 90, 315),
}
SECTIONS = {
    "products": {
        "deck": {"port_hours_per_unit": 0.2, "offshore_hours_per_unit": 0.4, "backload_hours_per_unit": 0.1}
    },
    "ports": {"Base": {"position": PORT}},
    "installations": {name: {"position": at, "call_hours": 0.5} for name, at in PLACES.items()},
    "routes": {"north": {"stops": ["A", "B"]}},
    "prices": {"fuel_per_tonne": 100},
}
SPEEDS = {"min_knots": 10, "knots": 12, "max_knots": 15}
RATES = {"sailing_fuel": 12, "working_fuel": 4.8, "waiting_fuel": 2.4, "hire_per_day": 2400}


class Base(Desk):
    def __init__(self, itineraries="free", **sections):
        super().__init__()
        self.settings = Settings(**SECTIONS | {"planning": {"itineraries": itineraries}} | sections)
        self.state, self.published = State(), Published()
        self.at(0)

    def tell(self, kind, at=None, **data):
        self.log.append(event := self.event(kind, at, **data))
        self.state.apply(event)
        return event.id

    def vessel(self, name="V1", **more):
        fields = SPEEDS | RATES | more
        if "hired_until" in fields:
            fields["hired_until"] = stamp(fields["hired_until"])
        return self.tell("vessel.registered", vessel=name, capacity={"deck": 50}, **fields)

    def window(self, name="T1", opens=10, hours=6, **more):
        return self.tell("berth.scheduled", trip=name, opens=opens, hours=hours, **more)

    def faults(self, kind, **data):
        return Names(self.state, self.settings).faults(self.event(kind, **data), may_wait=False)

    def at(self, now):
        """The situation as a round at that hour finds it."""
        self.now = now
        for event in own_events(self.state, self.settings, self.published, moment(now)):
            self.log.append(event)
            self.state.apply(event)
        situation = Situation(self.state, self.settings, moment(now))
        left = {trip: own for trip, own in self.published.allocation.items() if trip in situation.windows}
        self.published = replace(self.published, allocation=left)
        return situation

    def publish(self, orders, *itinerary, trip="T1", vessel="V1", **more):
        """Returns the planned trip, with its times in hours from now."""
        situation = self.at(self.now)
        network, allocation = (
            situation.network,
            {trip: Assignment(vessel, orders, Itinerary(*itinerary, **more))},
        )
        backlog = {name: network.order(placed) for name, placed in situation.backlog.items()}
        problem = replace(
            network.base_problem, trips=situation.windows, vessels=situation.vessels, orders=backlog
        )
        self.published = Published(self.published.version + 1, allocation, as_of=moment(self.now))
        return evaluate(problem, allocation).trips[trip]

    def times(self, trip="T1"):
        """Of a trip that has begun: its departure, its arrival at each stop, and its return."""
        course = self.at(self.now).sailings[trip].course
        calls = {name: call.arrives for name, call in course.calls.items()}
        hours = {"departs": course.departs, **calls, "returns": course.returns}
        return {name: round(self.now + hour, 6) for name, hour in hours.items()}


def with_cargo(itineraries="free", **window):
    """V1 is in, T1 opens at hour 10, and 5 units wait for each of A and B."""
    base = Base(itineraries)
    base.vessel(eta=0)
    base.window(**window)
    for name in "AB":
        base.order(name.lower(), installation=name)
    return base
