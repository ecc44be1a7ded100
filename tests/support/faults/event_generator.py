"""A small supply base, and a seeded stream of its events, one to each simulated minute."""

import random
from datetime import UTC, datetime, timedelta
from itertools import count
from typing import Any

Json = dict[str, Any]

BASE_SETTINGS: Json = {
    "products": {"deck": {"port_hours_per_unit": 0.005, "offshore_hours_per_unit": 0.01}},
    "routes": {"north": {"stops": ["P-51", "P-53"], "sail_hours": [2.0, 0.5, 2.0]}},
}

_START = datetime(2027, 1, 4, tzinfo=UTC)
_VESSELS = tuple(f"V{number}" for number in range(1, 9))
_WINDOW_EVERY_MINUTES = 90
_NOTICE = timedelta(hours=3)
_REPORTED_SHARE = 0.7
"""The share of sailings whose loading is reported. The daemon has to assume the others."""
_RECENT_ORDERS = 60


class EventGenerator:
    def __init__(self, seed: int) -> None:
        self._rng = random.Random(seed)
        self._ids = count(1)
        self._minute = 0
        self._orders: list[str] = []
        self._closed: set[str] = set()
        """Orders that are loaded or cancelled, about which nothing more is said."""
        self._to_report: dict[str, datetime] = {}
        self._offshore_until: dict[str, datetime] = {}
        self._at_sea: set[str] = set()

    def opening(self) -> list[Json]:
        capacity = {"deck": 280}
        return [self._event("vessel.registered", vessel=name, capacity=capacity) for name in _VESSELS]

    def next_minute(self, plan: Json | None) -> list[Json]:
        """The next minute's events. A trip that has opened loads about 90% of what `plan` gives it."""
        events = self._window() if self._minute % _WINDOW_EVERY_MINUTES == 0 else []
        self._minute += 1
        make_event = self._rng.choices([self._order, self._amendment_or_cancellation, self.eta], [4, 3, 1])[0]
        trips = plan["trips"] if plan else []
        return [*events, make_event(), *self._loadings(trips), *self._arrivals(trips)]

    def eta(self) -> Json:
        eta = self._now + timedelta(minutes=self._rng.randrange(120))
        # So soon an ETA from a vessel that is known to be offshore would say that it has turned back.
        ashore = [name for name in _VESSELS if self._offshore_until.get(name, self._now) <= self._now]
        return self._event("vessel.eta", vessel=self._rng.choice(ashore), eta=eta.isoformat())

    @property
    def _now(self) -> datetime:
        return _START + timedelta(minutes=self._minute)

    def _window(self) -> list[Json]:
        trip, opens = f"T{self._minute // _WINDOW_EVERY_MINUTES}", self._now + _NOTICE
        events = [
            self._event("berth.scheduled", trip=trip, route="north", opens=opens.isoformat(), hours=1.5)
        ]
        if self._rng.random() < _REPORTED_SHARE or not self._minute:
            self._to_report[trip] = opens
        elif self._rng.random() < 0.3:
            events.append(self._event("berth.cancelled", trip=trip))
        return events

    def _order(self) -> Json:
        self._orders.append(f"A{len(self._orders)}")
        return self._placement(self._orders[-1], late_minutes=0)

    def _amendment_or_cancellation(self) -> Json:
        """An amendment or a cancellation, often dated before what has been said since."""
        open_orders = [name for name in self._orders[-_RECENT_ORDERS:] if name not in self._closed]
        if not open_orders:
            return self._order()
        name, late_minutes = self._rng.choice(open_orders), self._rng.choice([0, 0, 30, 240])
        if self._rng.random() < 0.8:
            return self._placement(name, late_minutes)
        self._closed.add(name)
        return self._event("order.cancelled", late_minutes, order=name)

    def _placement(self, name: str, late_minutes: int) -> Json:
        return self._event(
            "order.placed",
            late_minutes,
            order=name,
            installation=self._rng.choice(BASE_SETTINGS["routes"]["north"]["stops"]),
            product="deck",
            quantity=self._rng.randint(1, 4),
            due=(self._now + timedelta(hours=self._rng.randint(8, 24))).isoformat(),
        )

    def _loadings(self, trips: list[Json]) -> list[Json]:
        events = []
        for trip in trips:
            if trip["vessel"] and self._to_report.get(name := trip["trip"], self._now) < self._now:
                del self._to_report[name]
                orders = [each for each in trip["orders"] if each not in self._closed]
                loaded = [each for each in orders if self._rng.random() < 0.9]
                self._closed.update(loaded)
                self._at_sea.add(name)
                events.append(self._event("berth.loading", trip=name, vessel=trip["vessel"], orders=loaded))
        return events

    def _arrivals(self, trips: list[Json]) -> list[Json]:
        """A vessel whose loading was reported comes to its first stop, a little late."""
        events = []
        for trip in trips:
            arrives = trip["trip"] in self._at_sea and trip["stops"] and trip["stops"][0]["arrives"]
            if arrives and datetime.fromisoformat(arrives) + timedelta(minutes=20) <= self._now:
                self._at_sea.remove(trip["trip"])
                self._offshore_until[trip["vessel"]] = self._now + _NOTICE
                stop = trip["stops"][0]["installation"]
                events.append(self._event("vessel.arrived", vessel=trip["vessel"], installation=stop))
        return events

    def _event(self, kind: str, late_minutes: int = 0, **data: object) -> Json:
        time = self._now - timedelta(minutes=late_minutes)
        return {"id": f"e-{next(self._ids):07}", "type": kind, "time": time.isoformat(), "data": data}
