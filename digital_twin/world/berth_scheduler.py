"""Announces berth windows, and starts each trip with the vessel and cargo that the dispatcher names."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import count, cycle

from digital_twin.scenario.sections import WEEK_HOURS
from digital_twin.simulation.processes import Process, until
from digital_twin.world.port_vessel import PortVessel
from digital_twin.world.stocks import Stocks
from digital_twin.world.supply_base import SupplyBase
from digital_twin.world.trip import SimulatedTrip
from digital_twin.world.trip_draws import TripDraws, trip_draws
from replanner.model import Allocation, Order, Trip, trips_by_order

NOTICE_HOURS = WEEK_HOURS + 24


class BerthScheduler:
    def __init__(
        self, base: SupplyBase, vessels: list[PortVessel], stocks: Stocks, ask: Callable[[float], Allocation]
    ) -> None:
        self._base, self._stocks, self._ask = base, stocks, ask
        self.vessels = {vessel.name: vessel for vessel in vessels}
        self.trips_under_way: dict[str, SimulatedTrip] = {}
        self._windows: set[str] = set()
        self._plan: Allocation = {}
        self._planned_at = -math.inf

    def timetable(self) -> Process[None]:
        """The process that announces each week's windows. They get the berths in rotation."""
        base, scenario = self._base, self._base.scenario
        week = sorted((hour, name) for name, route in scenario.routes.items() for hour in route.opens_hours)
        draws = {route: trip_draws(scenario, route, base.seed) for route in scenario.routes}
        berths, numbers = cycle(base.berths), count(1)
        for weeks in count():
            for hour, route in week:
                opens = weeks * WEEK_HOURS + hour
                trip = Trip(f"T{next(numbers)}", route, opens, scenario.port.window_hours, next(berths))
                yield until(base.env, opens - NOTICE_HOURS)
                base.env.process(self._window(trip, next(draws[route])))

    def _window(self, trip: Trip, draws: TripDraws) -> Process[None]:
        base, port = self._base, self._base.scenario.port
        self._windows.add(trip.id)
        sailing = None
        for postponements in range(port.postponements + 1):
            window = {"opens": trip.opens, "hours": trip.berth_hours, "berth": trip.berth}
            base.report("berth.scheduled", trip=trip.id, route=trip.route, **window)
            yield until(base.env, trip.opens - port.channel_hours)
            if sailing := self._call_vessel(trip, draws, postponed=postponements > 0):
                break
            trip = replace(trip, opens=trip.opens + port.postpone_hours)
        self._windows.remove(trip.id)
        base.recorder.record(base.env.now, "cancelled_trip_share", sailing is None)
        if sailing is None:
            base.report("berth.cancelled", trip=trip.id)
            return
        self.trips_under_way[trip.id] = sailing
        yield from sailing.run()
        del self.trips_under_way[trip.id]
        yield from sailing.vessel.anchor(draws.downtime_days)

    def _call_vessel(self, trip: Trip, draws: TripDraws, postponed: bool) -> SimulatedTrip | None:
        """The trip as planned, or None if it has no free vessel or no cargo."""
        arrivals = [since for vessel in self.vessels.values() if (since := vessel.anchored_at) is not None]
        # A postponed window causes a replan only if another vessel has come in since the last.
        if arrivals and (not postponed or max(arrivals) > self._planned_at):
            self._replan()
        name, orders, _ = self._plan.get(trip.id, ("", (), None))
        vessel = self.vessels.get(name)
        if vessel is None or vessel.anchored_at is None or not (cargo := self._take_cargo(trip, orders)):
            return None
        return SimulatedTrip(trip, vessel, cargo, draws)

    def _take_cargo(self, trip: Trip, orders: tuple[str, ...]) -> list[Order]:
        """Take those of `orders` that the trip can load."""
        ashore, stops, cargo = self._base.ashore, self._base.scenario.routes[trip.route].stops, []
        for name in orders:
            order = ashore.get(name) or self._stocks.candidate_orders.get(name)
            # A running daemon's plan may be stale, or hold orders that someone else has sent it.
            if order and order.installation in stops and order.is_ready_for(trip):
                cargo.append(order)
                if ashore.pop(name, None) is None:
                    self._stocks.mark_loaded(order)
        return cargo

    def _replan(self) -> None:
        """Report the ETAs of vessels at sea, then ask for a plan. Windows that open together share one."""
        base, now = self._base, self._base.env.now
        if now == self._planned_at:
            return
        for sailing in self.trips_under_way.values():
            base.report("vessel.eta", vessel=sailing.vessel.name, eta=sailing.eta())
        # Set before asking: if that raises, SimPy still runs this hour's other windows first.
        self._planned_at = now
        previous, self._plan = self._plan, self._ask(now)
        base.recorder.record(now, "plan_changes", self._changes_since(previous))

    def _changes_since(self, previous: Allocation) -> int:
        """Count the orders moved off, and the vessels changed on, the trips that have yet to load."""
        trip_of, changes = trips_by_order(self._plan), 0
        for trip, (vessel, orders, _) in previous.items():
            if trip in self._windows:
                changes += trip in self._plan and self._plan[trip].vessel != vessel
                changes += sum(trip_of.get(order) != trip for order in orders if order in self._base.ashore)
        return changes
