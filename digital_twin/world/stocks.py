"""Diesel and water at the installations: daily use, stock-outs, and the reports that raise orders."""

import math
from collections.abc import Callable

from digital_twin.chance import factors, stream
from digital_twin.processes import Process, until
from digital_twin.world.base import Base
from digital_twin.world.site import Site
from replanner.problem import Order
from replanner.rolling.stock import order_id


class Stocks:
    def __init__(self, base: Base, ordered: tuple[str, ...]) -> None:
        """The tanks of the `ordered` liquids are reported, and get nothing that was not ordered."""
        self._base, self.ordered = base, ordered
        self._raisable: dict[str, Order] = {}
        """The order that each report of a low tank would raise. Which one does is up to the planner."""
        self._on_its_way: set[tuple[str, str]] = set()

    def use(self, after_check: Callable[[], None]) -> Process[None]:
        """Tanks are drawn on and checked once a day."""
        base = self._base
        luck = {product: stream(base.seed, "use", product) for product in base.scenario.liquids}
        while True:
            yield until(base.env, base.env.now + 24)
            for product, liquid in base.scenario.liquids.items():
                self._pass_day(product, factors(luck[product], liquid.use_spread, len(base.sites)).tolist())
            after_check()

    def order_named(self, name: str) -> Order | None:
        """The order that the planner has raised for a low tank, if `name` is one."""
        return self._raisable.get(name)

    def send(self, order: Order) -> None:
        tank = order.installation, order.product
        self._raisable = {
            name: own for name, own in self._raisable.items() if (own.installation, own.product) != tank
        }
        self._on_its_way.add(tank)

    def deliver(self, site: Site, product: str, offered_m3: float) -> float:
        """Pump as much as the tank takes, and say how much that is."""
        base = self._base
        pumped_m3 = site.tanks[product].receive(offered_m3)
        base.ledger.note(base.env.now, f"{product}_m3_per_visit", pumped_m3)
        if product in self.ordered:
            self._on_its_way.discard((site.name, product))
            self._report(site, product)
        return pumped_m3

    def _pass_day(self, product: str, use_factors: list[float]) -> None:
        ledger, now, used_m3 = self._base.ledger, self._base.env.now, 0.0
        for site, factor in zip(self._base.sites.values(), use_factors, strict=True):
            tank = site.tanks[product]
            was_dry = tank.level_m3 <= 0
            used_m3 += tank.pass_day(factor)
            if tank.level_m3 <= 0 and not was_dry:
                ledger.note(now, f"{product}_stockouts")
            if product in self.ordered and tank.low:
                self._report(site, product)
        ledger.note(now, f"{product}_used", used_m3)

    def _report(self, site: Site, product: str) -> None:
        tank, key = site.tanks[product], (site.name, product)
        if tank.low and key not in self._on_its_way:
            name = order_id(site.name, product, self._base.time)
            self._raisable[name] = Order(name, *key, tank.liquid.tank_m3 - tank.level_m3, math.inf, 0.0, 0.0)
        self._base.report("stock.reported", installation=site.name, product=product, level=tank.level_m3)
