"""A tank below its reorder point has one order outstanding, due before it runs dry."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property

from replanner.events import OWN_SOURCE, Event, EventOf, OrderEnded, OrderPlaced, StockReported, own_id
from replanner.settings import Settings, TankSettings
from replanner.state.fold import State
from replanner.state.network.versions import settings_in_force
from replanner.state.orders import delivery_time
from replanner.state.situation import Situation
from replanner.times import HOUR, after, format_time

_Report = EventOf[StockReported]


def order_id(installation: str, product: str, reported: datetime) -> str:
    """The id of the order that a report raises."""
    return f"stock-{installation}-{product}-" + format_time(reported).replace("-", "").replace(":", "")


@dataclass
class Tanks:
    state: State
    settings: Settings
    now: datetime
    situation: Situation | None = None
    """Worked out only if a tank's order has to be traced."""

    def orders(self) -> Iterator[Event]:
        """Raises, amends and cancels the order of each tank, by the tank's latest report."""
        if not (reported := self.state.subjects["tank"]) and not self.state.retracted:
            return
        own = (event for event in self.state.first_placed.values() if event.source == OWN_SOURCE)
        latest = {
            (event.data.installation, event.data.product): event.data.order
            for event in sorted(own, key=lambda event: event.rank)
        }
        in_force = settings_in_force(self.state, self.settings, self.now)
        for key, reports in sorted(reported.items()):
            if tank := in_force.tank(*key):
                yield from self._events_for(reports[-1], tank, latest.get(key))
        levels = (event for event in self.state.retracted.values() if event.type == "stock.reported")
        for key in sorted(
            {(level.data.installation, level.data.product) for level in levels} - reported.keys()
        ):
            if (
                (order := latest.get(key))
                and self.state.placed[order].own
                and order in self._situation.backlog
            ):
                time = self.state.placed[order].time + timedelta.resolution
                yield _own(time, "order.cancelled", OrderEnded(order=order))

    @property
    def _situation(self) -> Situation:
        self.situation = self.situation or Situation(self.state, self.settings, self.now)
        return self.situation

    def _events_for(self, report: _Report, tank: TankSettings, last: str | None) -> Iterator[Event]:
        low = report.data.level < tank.reorder_point
        if last is None or self._over_before(report, last):
            if low:
                yield _own(report.time, "order.placed", self._order_for(report, tank))
        elif not self.state.ending(last) and (placed := self.state.placed[last]).own:
            revised = self._revised(placed.data, report, tank) if low else OrderEnded(order=last)
            if revised != placed.data and last in self._situation.backlog:
                # It must outrank the event that it replaces, which may come from the very same report.
                time = max(report.time, placed.time + timedelta.resolution)
                yield _own(time, "order.placed" if low else "order.cancelled", revised)

    def _over_before(self, report: _Report, order: str) -> bool:
        """Whether the level was read after the tank's last order had been delivered or cancelled."""
        if report.time <= self.state.first_placed[order].time:
            return False
        if ending := self.state.ending(order):
            return (delivery_time(ending) if ending.type == "order.delivered" else ending.time) <= report.time
        sailing = self._situation.sailing_of_order.get(order)
        return sailing is not None and sailing.ends <= self._situation.network.axis.hour(report.time)

    def _order_for(self, report: _Report, tank: TankSettings) -> OrderPlaced:
        installation, product, level = report.data.installation, report.data.product, report.data.level
        hours_left = 24 * level / tank.use_per_day
        due = after(report.time, hours_left * (1 - self.settings.planning.stock_safety_share))
        return OrderPlaced(
            order=order_id(installation, product, report.time),
            installation=installation,
            product=product,
            quantity=self._shippable(product, tank.capacity - level),
            due=due.replace(microsecond=0),
        )

    def _revised(self, order: OrderPlaced, report: _Report, tank: TankSettings) -> OrderPlaced:
        """The order after a new report. It is never due later, nor larger, which could push cargo off."""
        due = self._order_for(report, tank).due
        sooner = report.data.level > 0 and order.due - due > HOUR
        quantity = self._shippable(order.product, order.quantity)
        return order.model_copy(update={"due": due if sooner else order.due, "quantity": quantity})

    def _shippable(self, product: str, quantity: float) -> float:
        """At most what the largest vessel holds: orders are not split, so a larger one would never go."""
        return min(quantity, self._largest_holds.get(product) or quantity)

    @cached_property
    def _largest_holds(self) -> dict[str, float]:
        fleet = [event.data.capacity for event in self.state.registered.values()]
        return {
            name: max((holds.get(name, 0.0) for holds in fleet), default=0.0)
            for name in self.settings.products
        }


def _own(time: datetime, kind: str, data: OrderPlaced | OrderEnded) -> Event:
    return Event(time, OWN_SOURCE, own_id("stock", format_time(time), kind, data.order), kind, data)
