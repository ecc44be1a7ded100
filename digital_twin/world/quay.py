"""Announces berth windows, and calls to each the vessel and cargo that the dispatcher names."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import count, cycle

from digital_twin.briefing import Briefing
from digital_twin.processes import Process, until
from digital_twin.scenario.sections import WEEK_HOURS
from digital_twin.world.base import Base
from digital_twin.world.luck import RouteLuck, TripLuck
from digital_twin.world.port_vessel import PortVessel
from digital_twin.world.sailing import Sailing
from digital_twin.world.stocks import Stocks
from replanner.allocation import Allocation, trips_by_order
from replanner.problem import Order, Trip

NOTICE_HOURS = WEEK_HOURS + 24


class Quay:
    def __init__(
        self,
        base: Base,
        vessels: list[PortVessel],
        stocks: Stocks,
        briefing: Briefing,
        ask: Callable[[float], Allocation],
    ) -> None:
        self._base, self._stocks, self._ask = base, stocks, ask
        self._briefing = briefing
        self.vessels = {vessel.name: vessel for vessel in vessels}
        self.sailings: dict[str, Sailing] = {}
        self._windows: set[str] = set()
        self._plan: Allocation = {}
        self._planned_at = -math.inf

    def timetable(self) -> Process[None]:
        """Windows take the berths in turn."""
        base, scenario = self._base, self._base.scenario
        week = sorted((hour, name) for name, route in scenario.routes.items() for hour in route.opens_hours)
        luck = {route: RouteLuck(scenario, route, base.seed) for route in scenario.routes}
        berths, numbers = cycle(base.berths), count(1)
        for weeks in count():
            for hour, route in week:
                opens = weeks * WEEK_HOURS + hour
                trip = Trip(f"T{next(numbers)}", route, opens, scenario.port.window_hours, next(berths))
                yield until(base.env, opens - NOTICE_HOURS)
                base.env.process(self._window(trip, luck[route].draw()))

    def _window(self, trip: Trip, luck: TripLuck) -> Process[None]:
        base, port = self._base, self._base.scenario.port
        self._windows.add(trip.id)
        sailing = None
        for postponements in range(port.postponements + 1):
            base.report(
                "berth.scheduled",
                trip=trip.id,
                route=trip.route,
                opens=trip.opens,
                hours=trip.berth_hours,
                berth=trip.berth,
            )
            yield until(base.env, trip.opens - port.channel_hours)
            if sailing := self._call_vessel(trip, luck, postponed=postponements > 0):
                break
            trip = replace(trip, opens=trip.opens + port.postpone_hours)
        self._windows.remove(trip.id)
        base.ledger.note(base.env.now, "cancelled_trip_share", sailing is None)
        if sailing is None:
            base.report("berth.cancelled", trip=trip.id)
            return
        self.sailings[trip.id] = sailing
        yield from sailing.run()
        del self.sailings[trip.id]
        yield from sailing.vessel.anchor(luck.downtime_days)

    def _call_vessel(self, trip: Trip, luck: TripLuck, postponed: bool) -> Sailing | None:
        """A window that was put off calls for a new plan only when another vessel has come in."""
        arrivals = [since for vessel in self.vessels.values() if (since := vessel.anchored_at) is not None]
        if arrivals and (not postponed or max(arrivals) > self._planned_at):
            self._replan()
        name, orders = self._plan.get(trip.id, ("", ()))
        vessel = self.vessels.get(name)
        if vessel is None or vessel.anchored_at is None or not (cargo := self._take_cargo(trip, orders)):
            return None
        return Sailing(trip, vessel, cargo, luck, self._briefing)

    def _take_cargo(self, trip: Trip, orders: tuple[str, ...]) -> list[Order]:
        """A running daemon's plan may be stale, or hold orders that someone else has sent it."""
        ashore, stops, cargo = self._base.ashore, self._briefing.routes[trip.route].stops, []
        for name in orders:
            order = ashore.get(name) or self._stocks.order_named(name)
            if order and order.installation in stops and order.is_ready_for(trip):
                cargo.append(order)
                if ashore.pop(name, None) is None:
                    self._stocks.send(order)
        return cargo

    def _replan(self) -> None:
        """Vessels at sea radio their ETAs first. Windows that open together share one plan."""
        base, now = self._base, self._base.env.now
        if now == self._planned_at:
            return
        for sailing in self.sailings.values():
            base.report("vessel.eta", vessel=sailing.vessel.name, eta=sailing.eta())
        # First, since SimPy runs the other windows of this hour before it raises an error of this one's.
        self._planned_at = now
        previous, self._plan = self._plan, self._ask(now)
        base.ledger.note(now, "plan_changes", self._changes_since(previous))

    def _changes_since(self, previous: Allocation) -> int:
        """Orders moved off, and vessels changed on, the trips that have yet to load."""
        trip_of, changes = trips_by_order(self._plan), 0
        for trip, (vessel, orders) in previous.items():
            if trip in self._windows:
                changes += trip in self._plan and self._plan[trip].vessel != vessel
                changes += sum(trip_of.get(order) != trip for order in orders if order in self._base.ashore)
        return changes
