"""A vessel that loads in port: what it holds, and what it does at the berth, offshore and at anchor."""

from collections.abc import Mapping, Sequence

from digital_twin.scenario.sections import CapacitySection
from digital_twin.simulation.processes import Process
from digital_twin.world.installation import SimulatedInstallation
from digital_twin.world.maintenance import Maintenance
from digital_twin.world.stocks import Stocks
from digital_twin.world.supply_base import SupplyBase
from replanner.model import Order


class PortVessel:
    def __init__(self, base: SupplyBase, stocks: Stocks, name: str, capacity: CapacitySection) -> None:
        self.base, self._stocks, self.name = base, stocks, name
        liquids = base.fleet.port_liquids
        self.capacity: dict[str, float] = {key: getattr(capacity, key) for key in ("deck", *liquids)}
        self.deck_units = 0.0
        self.backload_units = 0.0
        self.liquids_m3 = dict.fromkeys(liquids, 0.0)
        self.anchored_at: float | None = base.env.now
        """The hour at which it became free. None while it is on a trip or out of service."""
        self._maintenance = Maintenance(base, name, base.scenario.vessels, kpi_prefix="")
        base.report("vessel.registered", vessel=name, capacity=self.capacity, eta=base.env.now)

    def load(self, ordered: Mapping[str, float], window_hours: float) -> dict[str, float]:
        """Land the last trip's backload and take on what is `ordered`. Returns each product's hours.

        A liquid that nobody orders is filled up, as far as the window allows.
        """
        recorder, now, products = self.base.recorder, self.base.env.now, self.base.scenario.products
        recorder.record(now, "backload_landed", self.backload_units)
        self.deck_units, self.backload_units = ordered.get("deck", 0.0), 0.0
        recorder.record(now, "deck_units_per_trip", self.deck_units)
        loaded = {"deck": self.deck_units}
        for liquid, aboard_m3 in self.liquids_m3.items():
            wanted_m3 = ordered.get(liquid, 0.0) if liquid in self._stocks.ordered else self.capacity[liquid]
            wanted_m3, rate = min(wanted_m3, self.capacity[liquid]), products[liquid].port_hours_per_unit
            loaded[liquid] = min(max(0.0, wanted_m3 - aboard_m3), window_hours / rate if rate else wanted_m3)
            self.liquids_m3[liquid] += loaded[liquid]
            recorder.record(now, f"{liquid}_loaded", loaded[liquid])
            recorder.record(now, f"idle_{liquid}_m3", self.capacity[liquid] - self.liquids_m3[liquid])
        return {product: units * products[product].port_hours_per_unit for product, units in loaded.items()}

    def serve(self, site: SimulatedInstallation, cargo: Sequence[Order]) -> dict[str, float]:
        """Hand over `cargo`, top up tanks and take backload. Returns each product's hours."""
        for order in cargo:
            self.base.report("order.delivered", order=order.id)
        hours = {"deck": self._handle_deck_cargo(site, [order for order in cargo if order.product == "deck"])}
        for liquid, offered_m3 in self.liquids_m3.items():
            if liquid in self._stocks.ordered:
                ordered_m3 = [order.quantity for order in cargo if order.product == liquid]
                wanted, offered_m3 = bool(ordered_m3), min(offered_m3, sum(ordered_m3))
            else:
                wanted = site.tanks[liquid].low and offered_m3 > 0
            if wanted:
                pumped_m3 = self._stocks.deliver(site, liquid, offered_m3)
                self.liquids_m3[liquid] -= pumped_m3
                hours[liquid] = pumped_m3 * site.hours_per_unit[liquid]
        return hours

    def anchor(self, downtime_days: float) -> Process[None]:
        """Come back from a voyage, and be free once any repair or docking is over."""
        base = self.base
        if outage := self._maintenance.outage(downtime_days):
            known_end = {"until": outage.ends} if outage.planned else {}
            base.report("vessel.eta", vessel=self.name, eta=base.env.now)
            base.report("vessel.unavailable", vessel=self.name, **known_end)
            yield from self._maintenance.wait_out(outage)
        base.report("vessel.eta", vessel=self.name, eta=base.env.now)
        self.anchored_at = base.env.now

    def _handle_deck_cargo(self, site: SimulatedInstallation, cargo: list[Order]) -> float:
        """Unload deck cargo, and load what fits of earlier deliveries' backload. Returns the hours taken."""
        if not cargo:
            return 0.0
        base, deck, now, units = self.base, self.base.scenario.deck, self.base.env.now, 0.0
        for order in cargo:
            base.recorder.record_delivery(order, base.undelivered.pop(order.id).placed, now)
            units += order.quantity
        self.deck_units -= units
        taken = min(site.backload_units, self.capacity["deck"] - self.deck_units - self.backload_units)
        self.backload_units += taken
        site.backload_units += units * deck.backload_share - taken
        base.recorder.record(now, "deck_delivered", units)
        return units * site.hours_per_unit["deck"] + taken * deck.backload_hours_per_unit
