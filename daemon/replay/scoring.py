"""The outcome of a run, counted as it goes, since the state forgets."""

from collections import Counter, defaultdict
from datetime import datetime, timedelta
from typing import NamedTuple, TypedDict

from replanner.model import TOLERANCE
from replanner.reports.live import Tally, service_level, tally_due
from replanner.settings import Settings
from replanner.state import Situation, State

_DAY = timedelta(days=1)
_MEMORY_DAYS = 30
"""The least history to keep: an order that is delivered early must be remembered when it falls due."""


class Realised(TypedDict):
    orders_due: int
    service_level: float | None
    service_level_by_product: dict[str, float | None]
    trips_sailed: int
    orders_shipped: int
    voyage_hours: float
    miles: float
    fuel_tonnes: float
    voyage_cost: float
    backlog: int
    backlog_overdue: int


class _SailedTrip(NamedTuple):
    orders: int
    hours: float
    miles: float
    fuel_tonnes: float
    voyage_cost: float


class Score:
    def __init__(self, settings: Settings, start: datetime) -> None:
        days = max(_MEMORY_DAYS, settings.planning.history_days)
        planning = settings.planning.model_copy(update={"history_days": days})
        self.settings = settings.model_copy(update={"planning": planning})
        """The run's settings, with a memory long enough for the count."""
        self._start = self._tallied_to = start
        self._tallies: dict[str, Tally] = defaultdict(Counter)
        self._sailed: dict[str, _SailedTrip] = {}

    def count_if_due(self, state: State, now: datetime) -> bool:
        """Once a day, counts what is a day old, so that late reports are in. Returns whether it did."""
        if is_due := now - self._tallied_to >= 2 * _DAY:
            self._count(state, Situation(state, self.settings, now), now - _DAY)
        return is_due

    def final(self, state: State, end: datetime) -> Realised:
        self._count(state, situation := Situation(state, self.settings, end), end)
        overall = sum(self._tallies.values(), Tally())
        return {
            "orders_due": overall.total(),
            "service_level": service_level(overall),
            "service_level_by_product": {
                product: service_level(self._tallies[product]) for product in sorted(self._tallies)
            },
            "trips_sailed": len(self._sailed),
            "orders_shipped": sum(trip.orders for trip in self._sailed.values()),
            "voyage_hours": round(sum(trip.hours for trip in self._sailed.values()), 2),
            "miles": round(sum(trip.miles for trip in self._sailed.values()), 2),
            "fuel_tonnes": round(sum(trip.fuel_tonnes for trip in self._sailed.values()), 2),
            "voyage_cost": round(sum(trip.voyage_cost for trip in self._sailed.values()), 2),
            "backlog": len(situation.backlog),
            "backlog_overdue": sum(order.due < end for order in situation.backlog.values()),
        }

    def _count(self, state: State, situation: Situation, until: datetime) -> None:
        for product, tally in tally_due(state, situation, self._tallied_to, until).items():
            self._tallies[product] += tally
        self._tallied_to = until
        for taken_back in situation.timetable.keys() - situation.sailings.keys():
            self._sailed.pop(taken_back, None)
        start_hour = situation.network.axis.hour(self._start)
        for trip, sailing in situation.sailings.items():
            starts = min(max(sailing.starts, sailing.window.opens), sailing.window.last_start)
            if starts >= start_hour - TOLERANCE and (sailing.is_under_way or trip not in self._sailed):
                times = sailing.voyage(sailing.loaded).times()
                costs = sailing.miles, sailing.fuel_tonnes, sailing.voyage_cost
                self._sailed[trip] = _SailedTrip(len(sailing.cargo), times.returns - times.departs, *costs)
