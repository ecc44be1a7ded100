"""A supply base that really sails what it is told to, and reports on it late, out of order and with slips.

It shares no code with the daemon's idea of a voyage. Times are hours from `START`.
"""

import heapq
import math
from datetime import datetime
from itertools import count, pairwise

from tests.daemon.base import START, at, event

KNOTS = 12
PLACES = {None: (60.0, 5.0), "P1": (61.2, 5.0), "P2": (61.2, 4.0), "P3": (60.0, 2.6), "P4": (59.2, 3.6)}
STYLES = {
    "silent": (),
    "office": ("departure", "deliveries", "eta"),
    "bridge": ("departure", "calls", "eta"),
    "ais": ("positions",),
    "all": ("departure", "calls", "deliveries", "positions", "eta"),
}
"""What each vessel reports. One that reports nothing keeps to the plan, as nobody could know otherwise."""
LONGEST_DELAY_HOURS = 5


def hour_of(time):
    return (datetime.fromisoformat(time) - START).total_seconds() / 3600


def route_over(stops):
    def hours(start, end):
        north, east = (to - of for of, to in zip(PLACES[start], PLACES[end], strict=True))
        return round(60 * math.hypot(north, east * 0.49) / KNOTS, 2)

    return {"stops": list(stops), "sail_hours": [hours(*leg) for leg in pairwise([None, *stops, None])]}


class TrueBase:
    def __init__(self, rng):
        self.rng, self.now = rng, 0.0
        self.routes = {"north": route_over(["P1", "P2"]), "west": route_over(["P3"])}
        self.orders, self.sailed = {}, {}
        self.loaded_at, self.delivered_at, self.back_at = {}, {}, {}
        """By order. One that came back undelivered leaves the first, and is in the last."""
        self._free_at = dict.fromkeys(STYLES, 0.0)
        self._post, self._numbers, self._reported_at = [], count(), {}
        for name in STYLES:
            self.send("vessel.registered", vessel=name, capacity={"deck": 14})
        self.repeat("N", "north", ["monday", "wednesday", "friday", "saturday"])
        self.repeat("W", "west", ["tuesday", "thursday", "sunday"])

    def send(self, kind, hour=None, delay=0.0, **data):
        hour = self.now if hour is None else hour
        message = event(kind, hour, **data)
        heapq.heappush(self._post, (hour + delay, next(self._numbers), message))
        return message

    def report(self, kind, hour, **data):
        return self.send(kind, hour, self.rng.choice([0, 0, 0, 1, LONGEST_DELAY_HOURS]), **data)

    def repeat(self, trip, route, weekdays):
        self.send(
            "berth.repeated",
            trip=trip,
            route=route,
            weekdays=weekdays,
            at="09:30",
            timezone="Europe/Oslo",
            hours=4,
        )

    def post(self):
        """What has arrived by now, shuffled and with repeats."""
        self.send("weather.forecast", wave_height_m=[])
        arrived = []
        while self._post and self._post[0][0] <= self.now:
            arrived.append(heapq.heappop(self._post)[2])
        arrived += self.rng.sample(arrived, len(arrived) // 5)
        self.rng.shuffle(arrived)
        return arrived

    def take_orders(self):
        rng, served = self.rng, sorted({stop for route in self.routes.values() for stop in route["stops"]})
        name = f"O{len(self.orders)}"
        order = {"order": name, "installation": rng.choice(served), "product": "deck"}
        self.orders[name] = order | {"quantity": rng.randint(1, 4), "due": at(self.now + rng.randint(20, 90))}
        self.send("order.placed", **self.orders[name])
        # A correction. After a reported delivery it would be a new order, and so none is sent then.
        sailed = [name for name, hour in self.loaded_at.items() if self.now - 40 < hour < self.now - 6]
        if sailed and self._reported_at.get(name := rng.choice(sailed), math.inf) > self.now:
            self.send("order.placed", **self.orders[name] | {"quantity": 5})

    def slip(self, plan):
        """Sends something untrue and its retraction together, so that either may come first."""
        rng, vessel = self.rng, self.rng.choice(list(STYLES))
        trips = [trip["trip"] for trip in plan["trips"]] or ["N"]
        kind, data = rng.choice(
            [
                ("berth.departed", {"trip": rng.choice(trips), "vessel": vessel, "orders": []}),
                ("berth.cancelled", {"trip": rng.choice([*trips, "N"])}),
                ("vessel.unavailable", {"vessel": vessel}),
                ("vessel.withdrawn", {"vessel": vessel}),
                ("order.returned", {"order": rng.choice(list(self.orders))}),
                ("route.withdrawn", {"route": rng.choice(list(self.routes))}),
            ]
        )
        self.send("event.retracted", source="unknown", id=self.send(kind, **data)["id"])

    def sail(self, plan):
        """The trips whose windows have opened since `plan` was made."""
        for trip in plan["trips"]:
            if (
                trip["status"] == "planned"
                and hour_of(trip["opens"]) < self.now
                and trip["trip"] not in self.sailed
            ):
                self.sailed[trip["trip"]] = route = self.routes[trip["route"]]
                departs = hour_of(trip["departs"])
                if self._free_at[trip["vessel"]] > departs:
                    self.send("berth.cancelled", trip=trip["trip"])
                else:
                    self._voyage(trip, route, departs, plan["orders"])

    def _voyage(self, trip, route, hour, orders):
        vessel, style, rng = trip["vessel"], STYLES[trip["vessel"]], self.rng
        self.loaded_at |= dict.fromkeys(trip["orders"], hour)
        if "departure" in style:
            listed = rng.choice([{}, {"orders": trip["orders"]}])
            self.report("berth.departed", hour, trip=trip["trip"], vessel=vessel, **listed)
        aboard = list(trip["orders"])
        for (start, end), leg in zip(
            pairwise([None, *route["stops"], None]), route["sail_hours"], strict=True
        ):
            arrives = hour + leg * (rng.choice([0.9, 1, 1.3, 1.8]) if style else 1)
            if style and end and rng.random() < 0.08:
                hour = self._breakdown(vessel, hour + (arrives - hour) * 0.1, aboard)
                break
            self._positions(vessel, start, end, hour, arrives)
            hour = arrives
            if end:
                cargo = [name for name in aboard if orders[name]["installation"] == end]
                aboard = [name for name in aboard if name not in cargo]
                hour = self._call(vessel, end, hour, {name: orders[name]["quantity"] for name in cargo})
        self._free_at[vessel] = hour
        if "eta" in style:
            self.report("vessel.eta", hour, vessel=vessel, eta=at(hour))
        self._positions(vessel, None, None, hour, hour + 0.5)

    def _call(self, vessel, stop, arrives, cargo):
        style = STYLES[vessel]
        leaves = arrives + 0.3 * sum(cargo.values()) + (self.rng.choice([0.5, 0.5, 4]) if style else 0)
        self._positions(vessel, stop, stop, arrives, leaves)
        if "calls" in style:
            self.report("vessel.arrived", arrives, vessel=vessel, installation=stop)
            self.report("vessel.departed", leaves, vessel=vessel, installation=stop)
        for name in cargo:
            self.delivered_at[name] = leaves
            if "deliveries" in style:
                self._reported_at[name] = leaves
                self.report("order.delivered", leaves, order=name)
        return leaves

    def _breakdown(self, vessel, hour, aboard):
        self.send("vessel.unavailable", hour, vessel=vessel)
        towed_in = hour + self.rng.uniform(15, 60)
        self.send("vessel.eta", towed_in, vessel=vessel, eta=at(towed_in))
        for name in aboard:
            del self.loaded_at[name]
            self.back_at[name] = towed_in
        return towed_in

    def _positions(self, vessel, start, end, leaves, arrives):
        for step in range(math.ceil(arrives - leaves)) if "positions" in STYLES[vessel] else ():
            share = step / (arrives - leaves)
            latitude, longitude = (
                of + share * (to - of) for of, to in zip(PLACES[start], PLACES[end], strict=True)
            )
            knots = {"knots": 0} if start == end else {}
            self.report(
                "vessel.position",
                leaves + step,
                vessel=vessel,
                latitude=latitude,
                longitude=longitude,
                **knots,
            )
