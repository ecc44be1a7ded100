"""The specialist fleet's diesel supply: oilers, and the tankers at buoys that refill them."""

import math
from dataclasses import dataclass, field

from digital_twin.scenario.model import PORT
from digital_twin.scenario.sections import PointKm
from digital_twin.simulation.processes import Place, Process, until
from digital_twin.simulation.random_draws import factors, stream
from digital_twin.world.installation import SimulatedInstallation
from digital_twin.world.maintenance import Maintenance, draw_downtime_days
from digital_twin.world.recorder import Activity
from digital_twin.world.stocks import Stocks
from digital_twin.world.supply_base import SupplyBase

_KPI_PREFIX = "oiler_"


@dataclass(slots=True)
class Tanker:
    name: str
    at_km: PointKm
    diesel_m3: float
    place: Place = field(default_factory=Place)


class OilerService:
    """Dispatches the oilers: the installation closest to running dry gets the nearest free one."""

    def __init__(self, base: SupplyBase, stocks: Stocks) -> None:
        self._base, buoys = base, base.scenario.tankers.buoys_km
        capacity_m3 = base.scenario.tankers.capacity_m3
        self.tankers = [Tanker(f"buoy {number}", at_km, capacity_m3) for number, at_km in enumerate(buoys, 1)]
        self.oilers = [Oiler(base, stocks, number, self.tankers) for number in range(base.fleet.oilers)]
        self._free = list(self.oilers)
        self._sites_awaiting_oiler: set[str] = set()

    def dispatch(self) -> None:
        low = [site for site in self._base.sites.values() if site.tanks["diesel"].low]
        queue = [site for site in low if site.name not in self._sites_awaiting_oiler]
        queue.sort(key=lambda site: site.tanks["diesel"].level_m3 / site.tanks["diesel"].net_m3_per_day)
        for site in queue[: len(self._free)]:
            oiler = min(self._free, key=lambda oiler: math.dist(oiler.at_km, site.at_km))
            self._free.remove(oiler)
            self._sites_awaiting_oiler.add(site.name)
            self._base.env.process(self._delivery_run(oiler, site))

    def _delivery_run(self, oiler: "Oiler", site: SimulatedInstallation) -> Process[None]:
        yield from oiler.supply(site)
        self._sites_awaiting_oiler.remove(site.name)
        yield from oiler.prepare_for_next_delivery()
        self._free.append(oiler)
        self.dispatch()


class Oiler:
    def __init__(self, base: SupplyBase, stocks: Stocks, number: int, tankers: list[Tanker]) -> None:
        self._base, self._stocks, self._tankers, self._ships = base, stocks, tankers, base.scenario.oilers
        self.name = f"O{number + 1:02}"
        self.at_km = tankers[number % len(tankers)].at_km
        self.diesel_m3 = self._ships.capacity_m3
        self._maintenance = Maintenance(base, self.name, self._ships, _KPI_PREFIX)
        self._streams = {
            source: stream(base.seed, source, self.name)
            for source in ("speed", "waits", "handling", "breakdowns", "crew")
        }
        self._crew_changes_at = 24 * self._ships.crew_interval_days * self._streams["crew"].random()

    def supply(self, site: SimulatedInstallation) -> Process[None]:
        yield from self._sail_to(site.at_km)
        pumped_m3 = self._stocks.deliver(site, "diesel", self.diesel_m3)
        self.diesel_m3 -= pumped_m3
        handling = self._factor("handling", self._base.scenario.diesel.handling_spread)
        work_hours = pumped_m3 * site.hours_per_unit["diesel"] * handling
        leaves = self._base.work_at(self.name, site, self._wait_hours(), work_hours, _KPI_PREFIX)
        yield until(self._base.env, leaves)

    def prepare_for_next_delivery(self) -> Process[None]:
        """After a delivery: refill, change crew and have repairs, as far as each is due."""
        if self.diesel_m3 < self._ships.refill_below_m3:
            yield from self._refill()
        if self._base.env.now >= self._crew_changes_at:
            yield from self._change_crew()
        if outage := self._maintenance.outage(draw_downtime_days(self._streams["breakdowns"], self._ships)):
            yield from self._maintenance.wait_out(outage)

    def _refill(self) -> Process[None]:
        """Refill at the buoy where that can start soonest, since a tanker may be busy or away."""
        base, tankers, env = self._base, self._base.scenario.tankers, self._base.env

        def starts(tanker: Tanker) -> float:
            arrives = env.now + self._ships.sail_hours(math.dist(self.at_km, tanker.at_km))
            return max(arrives, tanker.place.free_at)

        tanker = min(self._tankers, key=starts)
        yield from self._sail_to(tanker.at_km)
        taken_m3 = self._ships.capacity_m3 - self.diesel_m3
        tanker.diesel_m3 -= taken_m3
        self.diesel_m3 += taken_m3
        turn, leaves = tanker.place.book(env.now + self._wait_hours(), taken_m3 * tankers.hours_per_m3)
        base.recorder.record_activity(self.name, Activity.WAITING, env.now, turn)
        base.recorder.record_activity(self.name, Activity.WORKING, turn, leaves, at=tanker.name)
        if tanker.diesel_m3 < self._ships.capacity_m3:
            tanker.place.book(leaves, 24 * tankers.reload_days)
            base.recorder.record(env.now, "diesel_loaded", tankers.capacity_m3 - tanker.diesel_m3)
            tanker.diesel_m3 = tankers.capacity_m3
        yield until(env, leaves)

    def _change_crew(self) -> Process[None]:
        base = self._base
        yield from self._sail_to(PORT)
        yield until(base.env, base.pass_channel(self.name))
        berth = min(base.berths, key=lambda name: base.berths[name].free_at)
        yield from base.use_berth(self.name, berth, self._ships.crew_change_hours)
        yield until(base.env, base.pass_channel(self.name))
        self._crew_changes_at = base.env.now + 24 * self._ships.crew_interval_days

    def _sail_to(self, position: PointKm) -> Process[None]:
        env = self._base.env
        hours = self._ships.sail_hours(math.dist(self.at_km, position))
        hours *= self._factor("speed", self._ships.speed_spread)
        arrives = self._base.oiler_pace.finish(env.now, hours)
        self._base.recorder.record_activity(self.name, Activity.SAILING, env.now, arrives)
        yield until(env, arrives)
        self.at_km = position

    def _wait_hours(self) -> float:
        return self._ships.wait_hours * self._factor("waits", self._ships.wait_spread)

    def _factor(self, source: str, spread: float) -> float:
        return float(factors(self._streams[source], spread, 1)[0])
