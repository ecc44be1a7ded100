"""A small supply base to tell things to, with times in hours from `START`."""

from datetime import UTC, datetime, timedelta
from itertools import count

from replanner import solve
from replanner.events import encode, parse, restore
from replanner.reports.live.document import daemon_document, published_from
from replanner.reports.live.order_status import status_of_order
from replanner.rolling.pin_check import pin_refusal
from replanner.rolling.policy import RollingPolicy
from replanner.settings import Settings
from replanner.state import State
from replanner.state.situation import Situation
from replanner.times import HOUR, format_time, parse_time
from tests.replanner.problems import optimum

START = datetime(2027, 1, 4, tzinfo=UTC)
TANK = {"capacity": 100, "reorder_point": 40, "use_per_day": 10}
SETTINGS = {
    "products": {
        "deck": {"port_hours_per_unit": 0.2, "offshore_hours_per_unit": 0.3},
        "diesel": {"port_hours_per_unit": 0.01, "offshore_hours_per_unit": 0.02},
    },
    "installations": {"P1": {"tanks": {"diesel": TANK}}},
    "routes": {
        "north": {"stops": ["P1", "P2"], "sail_hours": [8, 2, 8]},
        "south": {"stops": ["P3"], "sail_hours": [5, 5]},
    },
}
PORTS = {"Base": {"position": [60, 5]}}
_TIMES = ("due", "ready", "eta", "until", "opens", "from", "delivered_at")


def moment(hour):
    return START + timedelta(hours=hour)


def stamp(hour):
    return format_time(moment(hour))


def exhaustive(given):
    return min(given.fallback, optimum(given.problem), key=lambda plan: round(plan.objective, 7))


def fifo(given):
    return solve(given.problem, "fifo", iterations=1, start=given.fallback)


def no_search(given):
    return given.fallback


class Desk:
    def __init__(self, solver=exhaustive, installations=None, **planning):
        sites = SETTINGS["installations"] | {
            name: SETTINGS["installations"].get(name, {}) | own for name, own in (installations or {}).items()
        }
        self.settings = Settings(**SETTINGS | {"installations": sites}, ports=PORTS, planning=planning)
        self.policy = RollingPolicy(self.settings)
        self.solver = solver
        self.now = 0
        self.log = []
        self.document = None
        self._told = 0
        self._numbers = count()

    def event(self, kind, at=None, **data):
        """`from_` stands for `from`, and `delivered_at` or `local_at` for `at`."""
        data = {key.removesuffix("_"): value for key, value in data.items()}
        data = {
            "at" if key.endswith("_at") else key: stamp(value)
            if key in _TIMES and not isinstance(value, str)
            else value
            for key, value in data.items()
        }
        time = stamp(self.now if at is None else at)
        fields = {"id": f"e{next(self._numbers):06}", "type": kind, "time": time, "data": data}
        return parse(fields, self.settings, None)

    def tell(self, kind, at=None, **data):
        self.log.append(event := self.event(kind, at, **data))
        self.policy.apply(event)
        return event.id

    def retract(self, name, at=None):
        return self.tell("event.retracted", at, source="unknown", id=name)

    def restart(self, **sections):
        """With those sections of the configuration replaced, and from a snapshot."""
        self.settings = self.policy.settings = Settings(**self.settings.model_dump() | sections)
        old = self.policy.state
        self.policy.state = state = State(restore(encode(event)) for event in old.events())
        state.latest_time, state.forgotten_before = old.latest_time, old.forgotten_before
        self.policy.published = published_from(self.document)

    def arrivals(self, trip):
        """In hours, by installation, and last the return. None where it is not known."""
        entry = self.entry(trip)
        times = {stop["installation"]: stop["arrives"] for stop in entry["stops"]} | {
            "port": entry["returns"]
        }
        return {name: time and round((parse_time(time) - START) / HOUR, 2) for name, time in times.items()}

    def vessel(self, name, deck=10, diesel=100, eta=0):
        return self.tell("vessel.registered", vessel=name, capacity={"deck": deck, "diesel": diesel}, eta=eta)

    def trip(self, name, opens, route="north", hours=6):
        return self.tell("berth.scheduled", trip=name, route=route, opens=opens, hours=hours)

    def order(self, name, quantity=5, due=100, installation="P1", product="deck", **more):
        fields = {"installation": installation, "product": product, "quantity": quantity, "due": due}
        return self.tell("order.placed", order=name, **fields, **more)

    def refusal(self, **pin):
        event = self.event("plan.pinned", **pin)
        return pin_refusal(event, self.policy.state, self.settings, self.policy.published, moment(self.now))

    def plan(self, now=None, solver=None):
        """Replan, and return each sailing trip's vessel followed by its orders."""
        self.now = self.now if now is None else now
        plan = self.policy.replan(moment(self.now), solver or self.solver)
        self.log += self.policy.prepared.own_events
        prompts, self._told = self.log[self._told :], len(self.log)
        self.document = daemon_document(self.policy.prepared, plan, events_applied=0, prompts=prompts)
        return {t["trip"]: [t["vessel"], *t["orders"]] for t in self.document["trips"] if t["vessel"]}

    def entry(self, trip):
        return next(entry for entry in self.document["trips"] if entry["trip"] == trip)

    def reasons(self):
        return {
            entry["order"]: entry["reason"] for entry in self.document["unplanned"] + self.document["late"]
        }

    def status(self, order):
        state = self.policy.state
        return status_of_order(order, state, Situation(state, self.settings, moment(self.now)), self.document)


def one_trip_planned(**planning):
    """V1 is to take A on T1, from hour 10 to hour 30.5. T2 follows at hour 50."""
    desk = Desk(**planning)
    desk.vessel("V1")
    desk.trip("T1", 10)
    desk.trip("T2", 50)
    desk.order("A")
    assert desk.plan() == {"T1": ["V1", "A"]}
    return desk
