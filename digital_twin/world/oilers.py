"""The specialist fleet's diesel supply: oilers, and the tankers at buoys that refill them."""

import math
from dataclasses import dataclass, field

from digital_twin.chance import factors, stream
from digital_twin.processes import Place, Process, until
from digital_twin.scenario.model import PORT
from digital_twin.scenario.sections import Position
from digital_twin.world.base import Base
from digital_twin.world.ledger import Activity
from digital_twin.world.site import Site
from digital_twin.world.stocks import Stocks
from digital_twin.world.upkeep import Upkeep, draw_downtime_days

_ROLE = "oiler_"


@dataclass(slots=True)
class Tanker:
    name: str
    at_km: Position
    diesel_m3: float
    place: Place = field(default_factory=Place)


class OilerService:
    """The installation nearest to running dry gets the nearest free oiler."""

    def __init__(self, base: Base, stocks: Stocks, oilers: int) -> None:
        self._base, buoys = base, base.scenario.tankers.buoys_km
        capacity_m3 = base.scenario.tankers.capacity_m3
        self.tankers = [Tanker(f"buoy {number}", at_km, capacity_m3) for number, at_km in enumerate(buoys, 1)]
        self.oilers = [Oiler(base, stocks, number, self.tankers) for number in range(oilers)]
        self._free = list(self.oilers)
        self._awaited: set[str] = set()

    def dispatch(self) -> None:
        sites = self._base.sites.values()
        queue = [site for site in sites if site.tanks["diesel"].low and site.name not in self._awaited]
        queue.sort(key=lambda site: site.tanks["diesel"].level_m3 / site.tanks["diesel"].net_m3_per_day)
        for site in queue[: len(self._free)]:
            oiler = min(self._free, key=lambda oiler: math.dist(oiler.at_km, site.at_km))
            self._free.remove(oiler)
            self._awaited.add(site.name)
            self._base.env.process(self._errand(oiler, site))

    def _errand(self, oiler: "Oiler", site: Site) -> Process[None]:
        yield from oiler.supply(site)
        self._awaited.remove(site.name)
        yield from oiler.make_ready()
        self._free.append(oiler)
        self.dispatch()


class Oiler:
    def __init__(self, base: Base, stocks: Stocks, number: int, tankers: list[Tanker]) -> None:
        self._base, self._stocks, self._tankers, self._ships = base, stocks, tankers, base.scenario.oilers
        self.name = f"O{number + 1:02}"
        self.at_km = tankers[number % len(tankers)].at_km
        self.diesel_m3 = self._ships.capacity_m3
        self._upkeep = Upkeep(base, self.name, self._ships, _ROLE)
        self._luck = {
            source: stream(base.seed, source, self.name)
            for source in ("speed", "waits", "handling", "breakdowns", "crew")
        }
        self._crew_changes_at = 24 * self._ships.crew_interval_days * self._luck["crew"].random()

    def supply(self, site: Site) -> Process[None]:
        yield from self._sail_to(site.at_km)
        pumped_m3 = self._stocks.deliver(site, "diesel", self.diesel_m3)
        self.diesel_m3 -= pumped_m3
        handling = self._factor("handling", self._base.scenario.diesel.handling_spread)
        work_hours = pumped_m3 * site.hours_per_unit["diesel"] * handling
        yield until(
            self._base.env, self._base.work_at(self.name, site, self._wait_hours(), work_hours, _ROLE)
        )

    def make_ready(self) -> Process[None]:
        if self.diesel_m3 < self._ships.refill_below_m3:
            yield from self._refill()
        if self._base.env.now >= self._crew_changes_at:
            yield from self._change_crew()
        if outage := self._upkeep.outage(draw_downtime_days(self._luck["breakdowns"], self._ships)):
            yield from self._upkeep.sit_out(outage)

    def _refill(self) -> Process[None]:
        """At the buoy where it can start soonest, for a tanker may be busy or away."""
        base, tankers, env = self._base, self._base.scenario.tankers, self._base.env

        def starts(tanker: Tanker) -> float:
            return max(
                env.now + self._ships.sail_hours(math.dist(self.at_km, tanker.at_km)), tanker.place.free_at
            )

        tanker = min(self._tankers, key=starts)
        yield from self._sail_to(tanker.at_km)
        taken_m3 = self._ships.capacity_m3 - self.diesel_m3
        tanker.diesel_m3 -= taken_m3
        self.diesel_m3 += taken_m3
        turn, leaves = tanker.place.book(env.now + self._wait_hours(), taken_m3 * tankers.hours_per_m3)
        base.ledger.spend(self.name, Activity.WAITING, env.now, turn)
        base.ledger.spend(self.name, Activity.WORKING, turn, leaves, at=tanker.name)
        if tanker.diesel_m3 < self._ships.capacity_m3:
            tanker.place.book(leaves, 24 * tankers.reload_days)
            base.ledger.note(env.now, "diesel_loaded", tankers.capacity_m3 - tanker.diesel_m3)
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

    def _sail_to(self, position: Position) -> Process[None]:
        env = self._base.env
        hours = self._ships.sail_hours(math.dist(self.at_km, position))
        arrives = self._base.oiler_pace.finish(
            env.now, hours * self._factor("speed", self._ships.speed_spread)
        )
        self._base.ledger.spend(self.name, Activity.SAILING, env.now, arrives)
        yield until(env, arrives)
        self.at_km = position

    def _wait_hours(self) -> float:
        return self._ships.wait_hours * self._factor("waits", self._ships.wait_spread)

    def _factor(self, source: str, spread: float) -> float:
        return float(factors(self._luck[source], spread, 1)[0])
