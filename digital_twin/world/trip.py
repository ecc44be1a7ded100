"""One trip, from the call to the berth until the vessel is back at the anchorage."""

import math
from collections import defaultdict

from digital_twin.simulation.processes import Process, round_trip, until
from digital_twin.world.port_vessel import PortVessel
from digital_twin.world.recorder import Activity
from digital_twin.world.trip_draws import TripDraws
from replanner.model import TOLERANCE, Order, Trip

_LONG_LEG_HOURS = 3.0
"""A shorter leg gets no ETA or position, since every event slows a study."""
_FASTEST_KNOTS = 100.0
"""A scenario with a wide spread of speeds can draw more than an event may state."""


class SimulatedTrip:
    def __init__(self, trip: Trip, vessel: PortVessel, cargo: list[Order], draws: TripDraws) -> None:
        self.trip, self.vessel, self._draws, self._base = trip, vessel, draws, vessel.base
        self._stops = self._base.scenario.routes[trip.route].stops
        self._manifest = {"trip": trip.id, "vessel": vessel.name, "orders": [order.id for order in cargo]}
        self.cargo: dict[str, list[Order]] = defaultdict(list)
        """What is still aboard, by installation."""
        ordered: dict[str, float] = defaultdict(float)
        for order in cargo:
            self.cargo[order.installation].append(order)
            ordered[order.product] += order.quantity
        loading = vessel.load(ordered, trip.berth_hours)
        mooring_hours = self._base.scenario.port.mooring_hours
        drawn_hours = (hours * draws.handling[product][-1] for product, hours in loading.items())
        self._berth_hours = mooring_hours + max(drawn_hours)
        self._expected_legs = self._base.sail_hours[trip.route]
        self._expected_stays = [mooring_hours + max(loading.values()), *map(self._expected_stay, self._stops)]
        self._calls_made, self._arrived, self._leaves = 0, trip.opens, math.inf
        self._sailing_pace = self._base.sailing_pace
        vessel.anchored_at = None
        self._base.report("berth.loading", **self._manifest)

    def eta(self) -> float:
        """The hour at which the vessel expects to be back, from what has happened so far."""
        now, stay, *later_stays = self._base.env.now, *self._expected_stays[self._calls_made :]
        to_go = sum(later_stays) + sum(self._expected_legs[self._calls_made :])
        if now < self._leaves:
            # A stay that has overrun is expected to last half its planned length more.
            return max(self._arrived + stay, now + stay / 2) + to_go
        return max(self._leaves + to_go, now + 1)

    def run(self) -> Process[None]:
        base, name, env = self._base, self.vessel.name, self._base.env
        yield until(env, max(base.pass_channel(name), self.trip.opens))
        moored = yield from base.use_berth(name, self.trip.berth or "", self._berth_hours)
        base.recorder.record(moored, "port_loading_hours", self._berth_hours)
        base.report("berth.departed", **self._manifest)
        self._sailing_pace = base.sailing_pace
        self._leave(base.pass_channel(name))
        back = yield from round_trip(env, self._leaves, self._draws.leg_hours, self._sailing_pace, self._call)
        yield until(env, back)
        base.recorder.record(back, "trip_days", (back - moored) / 24)

    def _call(self, stop: int) -> float:
        base, site = self._base, self._base.sites[self._stops[stop]]
        base.report("vessel.arrived", vessel=self.vessel.name, installation=site.name)
        hours = self.vessel.serve(site, self.cargo.pop(site.name, []))
        work_hours = sum(spent * self._draws.handling[product][stop] for product, spent in hours.items())
        self._calls_made, self._arrived = stop + 1, base.env.now
        if work_hours <= TOLERANCE:
            return self._leave(base.env.now)
        return self._leave(base.work_at(self.vessel.name, site, self._draws.wait_hours[stop], work_hours, ""))

    def _leave(self, hour: float) -> float:
        self._leaves, arrives = hour, self._sailing_pace.finish(hour, self._draws.leg_hours[self._calls_made])
        self._base.recorder.record_activity(self.vessel.name, Activity.SAILING, hour, arrives)
        self._report_leg(self._calls_made, hour)
        return hour

    def _report_leg(self, leg: int, leaves: float) -> None:
        """The departure and, on a long leg, the next stop's ETA at once and the position halfway."""
        base, name, pace = self._base, self.vessel.name, self._sailing_pace
        usual_hours, drawn_hours = self._expected_legs[leg], self._draws.leg_hours[leg]
        if leg:
            base.report_at(leaves, "vessel.departed", vessel=name, installation=self._stops[leg - 1])
        if usual_hours < _LONG_LEG_HOURS:
            return
        if leg < len(self._stops):
            # The master knows the sea as it is, but neither the weather to come nor this leg's draw.
            eta = leaves + usual_hours / pace.rate_at(leaves)
            base.report_at(leaves, "vessel.eta", vessel=name, installation=self._stops[leg], eta=eta)
        halfway = pace.finish(leaves, drawn_hours / 2)
        latitude, longitude = base.midpoints[self.trip.route][leg]
        miles = base.scenario.vessels.speed_knots * pace.rate_at(halfway) * usual_hours
        speed = {"knots": round(miles / drawn_hours, 1)} if miles <= _FASTEST_KNOTS * drawn_hours else {}
        base.report_at(
            halfway, "vessel.position", vessel=name, latitude=latitude, longitude=longitude, **speed
        )

    def _expected_stay(self, stop: str) -> float:
        cargo, hours_per_unit = self.cargo.get(stop, ()), self._base.planner_view.offshore_hours_per_unit
        work_hours = sum(order.quantity * hours_per_unit(stop, order.product) for order in cargo)
        return work_hours + self._base.scenario.vessels.wait_hours if cargo else 0.0
