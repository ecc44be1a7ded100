"""Diesel and water at the installations: daily use, stock-outs, and the reports that raise orders."""

import math
from collections.abc import Callable

from digital_twin.simulation.processes import Process, until
from digital_twin.simulation.random_draws import factors, stream
from digital_twin.world.installation import SimulatedInstallation
from digital_twin.world.supply_base import SupplyBase
from replanner.model import Order
from replanner.state import order_id


class Stocks:
    def __init__(self, base: SupplyBase, ordered: tuple[str, ...]) -> None:
        """The tanks of the `ordered` liquids are reported, and get nothing that was not ordered."""
        self._base, self.ordered = base, ordered
        self.candidate_orders: dict[str, Order] = {}
        """By id, the order that each report of a low tank would raise. The planner decides which one does."""
        self._tanks_awaiting_delivery: set[tuple[str, str]] = set()

    def consume(self, after_check: Callable[[], None]) -> Process[None]:
        """The process that draws on every tank once a day, and then calls `after_check`."""
        base = self._base
        streams = {product: stream(base.seed, "use", product) for product in base.scenario.liquids}
        while True:
            yield until(base.env, base.env.now + 24)
            for product, liquid in base.scenario.liquids.items():
                use_factors = factors(streams[product], liquid.use_spread, len(base.sites))
                self._pass_day(product, use_factors.tolist())
            after_check()

    def mark_loaded(self, order: Order) -> None:
        """Note that a tank's order is aboard a vessel, so that the tank raises no other until it arrives."""
        tank = order.installation, order.product
        for name, candidate in list(self.candidate_orders.items()):
            if (candidate.installation, candidate.product) == tank:
                del self.candidate_orders[name]
        self._tanks_awaiting_delivery.add(tank)

    def deliver(self, site: SimulatedInstallation, product: str, offered_m3: float) -> float:
        """Pump as much as the tank takes. Returns the m³ pumped."""
        base = self._base
        pumped_m3 = site.tanks[product].fill(offered_m3)
        base.recorder.record(base.env.now, f"{product}_m3_per_visit", pumped_m3)
        if product in self.ordered:
            self._tanks_awaiting_delivery.discard((site.name, product))
            self._report(site, product)
        return pumped_m3

    def _pass_day(self, product: str, use_factors: list[float]) -> None:
        recorder, now, used_m3 = self._base.recorder, self._base.env.now, 0.0
        for site, factor in zip(self._base.sites.values(), use_factors, strict=True):
            tank = site.tanks[product]
            was_dry = tank.level_m3 <= 0
            used_m3 += tank.pass_day(factor)
            if tank.level_m3 <= 0 and not was_dry:
                recorder.record(now, f"{product}_stockouts")
            if product in self.ordered and tank.low:
                self._report(site, product)
        recorder.record(now, f"{product}_used", used_m3)

    def _report(self, site: SimulatedInstallation, product: str) -> None:
        tank, key = site.tanks[product], (site.name, product)
        if tank.low and key not in self._tanks_awaiting_delivery:
            name = order_id(site.name, product, self._base.time)
            room_m3 = tank.liquid.tank_m3 - tank.level_m3
            self.candidate_orders[name] = Order(name, *key, room_m3, math.inf, 0.0, 0.0)
        self._base.report("stock.reported", installation=site.name, product=product, level=tank.level_m3)
