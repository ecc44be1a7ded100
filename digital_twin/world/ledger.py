"""Running totals over the measured period. Their size does not grow with its length."""

import math
from collections import Counter, defaultdict
from enum import StrEnum
from heapq import heappop, heappush

from replanner.problem import Order
from replanner.voyage import is_late


class Activity(StrEnum):
    """What a vessel does when it is not at anchor."""

    SAILING = "sailing"
    AT_BERTH = "at berth"
    WAITING = "waiting offshore"
    WORKING = "working offshore"
    OUT_OF_SERVICE = "out of service"


class Ledger:
    def __init__(self, opens: float = 0.0, closes: float = math.inf) -> None:
        self.opens, self.closes = opens, closes
        self.totals: defaultdict[str, float] = defaultdict(float)
        self.counts: Counter[str] = Counter()
        self.hours = dict.fromkeys(Activity, 0.0)
        self.lead_hours: Counter[int] = Counter()
        """How many deck orders were delivered after each whole number of hours."""
        self._not_yet_due: list[float] = []
        """Of delivered orders. Counting them at once would favour those that are on time."""

    def note(self, hour: float, measure: str, value: float = 1.0) -> None:
        if self.opens <= hour < self.closes:
            self.totals[measure] += value
            self.counts[measure] += 1

    def spend(self, vessel: str, activity: Activity, start: float, end: float, at: str | None = None) -> None:
        """`vessel` is busy from `start` to `end`, and has the place named `at` to itself."""
        if end > self.opens and start < self.closes:
            self.hours[activity] += min(end, self.closes) - max(start, self.opens)

    def note_delivery(self, order: Order, placed: float, now: float) -> None:
        if self.opens <= now < self.closes:
            self.note(now, "lead_time_days", (now - placed) / 24)
            self.lead_hours[int(now - placed)] += 1
        if is_late(order, now):
            self.note(order.due, "late_deliveries")
        else:
            heappush(self._not_yet_due, order.due)
        self.settle(now)

    def settle(self, now: float) -> None:
        """Count as on time the delivered orders that have fallen due by now."""
        while self._not_yet_due and self._not_yet_due[0] <= now:
            self.note(heappop(self._not_yet_due), "timely_deliveries")

    def mean(self, measure: str) -> float | None:
        return self.totals[measure] / self.counts[measure] if self.counts[measure] else None
