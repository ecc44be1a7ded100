"""Records a run's statistics as running totals, so that memory does not grow with the run's length."""

import math
from collections import Counter, defaultdict
from enum import StrEnum
from heapq import heappop, heappush

from replanner.model import Order, is_late


class Activity(StrEnum):
    """What a vessel does when it is not at anchor."""

    SAILING = "sailing"
    AT_BERTH = "at berth"
    WAITING = "waiting offshore"
    WORKING = "working offshore"
    OUT_OF_SERVICE = "out of service"


class Recorder:
    """Totals and counts by KPI name. What happens outside `start_hour` to `end_hour` is ignored."""

    def __init__(self, start_hour: float = 0.0, end_hour: float = math.inf) -> None:
        self.start_hour, self.end_hour = start_hour, end_hour
        self.totals: defaultdict[str, float] = defaultdict(float)
        self.counts: Counter[str] = Counter()
        self.hours = dict.fromkeys(Activity, 0.0)
        self.lead_hours: Counter[int] = Counter()
        """How many deck orders were delivered after each whole number of hours."""
        self._not_yet_due: list[float] = []
        """A heap of the due hours of early deliveries. Counting them sooner would inflate service levels."""

    def record(self, hour: float, kpi: str, value: float = 1.0) -> None:
        if self.start_hour <= hour < self.end_hour:
            self.totals[kpi] += value
            self.counts[kpi] += 1

    def record_activity(
        self, vessel: str, activity: Activity, start: float, end: float, at: str | None = None
    ) -> None:
        """Add the hours from `start` to `end` to an activity. `at` is the place that the vessel occupies."""
        if end > self.start_hour and start < self.end_hour:
            self.hours[activity] += min(end, self.end_hour) - max(start, self.start_hour)

    def record_delivery(self, order: Order, placed: float, now: float) -> None:
        if self.start_hour <= now < self.end_hour:
            self.record(now, "lead_time_days", (now - placed) / 24)
            self.lead_hours[int(now - placed)] += 1
        if is_late(order, now):
            self.record(order.due, "late_deliveries")
        else:
            heappush(self._not_yet_due, order.due)
        self.count_due_orders(now)

    def count_due_orders(self, now: float) -> None:
        """Count as on time the delivered orders that have fallen due by now."""
        while self._not_yet_due and self._not_yet_due[0] <= now:
            self.record(heappop(self._not_yet_due), "timely_deliveries")

    def mean(self, kpi: str) -> float | None:
        return self.totals[kpi] / self.counts[kpi] if self.counts[kpi] else None
