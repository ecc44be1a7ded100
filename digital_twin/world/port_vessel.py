"""A vessel that loads in port: what it holds, and what it does at the berth, offshore and at anchor."""

from collections.abc import Mapping, Sequence

from digital_twin.processes import Process
from digital_twin.scenario.sections import Capacity
from digital_twin.world.base import Base
from digital_twin.world.site import Site
from digital_twin.world.stocks import Stocks
from digital_twin.world.upkeep import Upkeep
from replanner.problem import Order


class PortVessel:
    def __init__(
        self, base: Base, stocks: Stocks, name: str, capacity: Capacity, liquids: tuple[str, ...]
    ) -> None:
        self.base, self._stocks, self.name = base, stocks, name
        self.capacity: dict[str, float] = {
            product: getattr(capacity, product) for product in ("deck", *liquids)
        }
        self.deck_units = 0.0
        self.backload_units = 0.0
        self.liquids_m3 = dict.fromkeys(liquids, 0.0)
        self.anchored_at: float | None = base.env.now
        """None while it is on a trip or out of service."""
        self._upkeep = Upkeep(base, name, base.scenario.vessels, role="")
        base.report("vessel.registered", vessel=name, capacity=self.capacity, eta=base.env.now)

    def load(self, ordered: Mapping[str, float], window_hours: float) -> dict[str, float]:
        """Land the last trip's backload and take on what is `ordered`. Returns each product's hours.

        A liquid that nobody orders is filled up, as far as the window allows.
        """
        ledger, now, products = self.base.ledger, self.base.env.now, self.base.scenario.products
        ledger.note(now, "backload_landed", self.backload_units)
        self.deck_units, self.backload_units = ordered.get("deck", 0.0), 0.0
        ledger.note(now, "deck_units_per_trip", self.deck_units)
        loaded = {"deck": self.deck_units}
        for liquid, aboard_m3 in self.liquids_m3.items():
            wanted_m3 = ordered.get(liquid, 0.0) if liquid in self._stocks.ordered else self.capacity[liquid]
            wanted_m3, rate = min(wanted_m3, self.capacity[liquid]), products[liquid].port_hours_per_unit
            loaded[liquid] = min(max(0.0, wanted_m3 - aboard_m3), window_hours / rate if rate else wanted_m3)
            self.liquids_m3[liquid] += loaded[liquid]
            ledger.note(now, f"{liquid}_loaded", loaded[liquid])
            ledger.note(now, f"idle_{liquid}_m3", self.capacity[liquid] - self.liquids_m3[liquid])
        return {product: units * products[product].port_hours_per_unit for product, units in loaded.items()}

    def serve(self, site: Site, cargo: Sequence[Order]) -> dict[str, float]:
        """Hand over `cargo`, top up tanks and take backload. Returns each product's hours."""
        for order in cargo:
            self.base.report("order.delivered", order=order.id)
        hours = {"deck": self._lift(site, [order for order in cargo if order.product == "deck"])}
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
        if outage := self._upkeep.outage(downtime_days):
            known_end = {"until": outage.ends} if outage.planned else {}
            base.report("vessel.eta", vessel=self.name, eta=base.env.now)
            base.report("vessel.unavailable", vessel=self.name, **known_end)
            yield from self._upkeep.sit_out(outage)
        base.report("vessel.eta", vessel=self.name, eta=base.env.now)
        self.anchored_at = base.env.now

    def _lift(self, site: Site, cargo: list[Order]) -> float:
        """The backload that fits is what earlier deliveries have left behind."""
        if not cargo:
            return 0.0
        base, deck, now, units = self.base, self.base.scenario.deck, self.base.env.now, 0.0
        for order in cargo:
            base.ledger.note_delivery(order, base.undelivered.pop(order.id).placed, now)
            units += order.quantity
        self.deck_units -= units
        taken = min(site.backload_units, self.capacity["deck"] - self.deck_units - self.backload_units)
        self.backload_units += taken
        site.backload_units += units * deck.backload_share - taken
        base.ledger.note(now, "deck_delivered", units)
        return units * site.hours_per_unit["deck"] + taken * deck.backload_hours_per_unit
