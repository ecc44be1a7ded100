"""The process in which installations order deck cargo."""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from digital_twin.scenario import Scenario
from digital_twin.simulation.processes import Process, until
from digital_twin.simulation.random_draws import stream
from digital_twin.world.supply_base import SupplyBase, Undelivered
from replanner.model import Order


def deck_demand(base: SupplyBase) -> Process[None]:
    ready_hours = base.scenario.deck.ready_hours
    draws = _draws(base.scenario, base.seed, base.env.now)
    for number, (hour, site, units, notice_hours) in enumerate(draws, 1):
        yield until(base.env, hour)
        name, due = f"D{number}", hour + notice_hours
        ready = {"ready": hour + ready_hours} if ready_hours else {}
        base.ashore[name] = Order(name, site, "deck", units, due, 0.0, 0.0, ready.get("ready", -math.inf))
        base.undelivered[name] = Undelivered(hour, due)
        base.recorder.record(hour, "deck_ordered", units)
        cargo = {"installation": site, "product": "deck", "quantity": units}
        base.report("order.placed", order=name, **cargo, due=due, **ready)


def _draws(scenario: Scenario, seed: int, start: float) -> Iterator[tuple[float, str, float, float]]:
    """The hour, installation, size and notice of every order to come, drawn a day at a time."""
    deck, shares, rng = scenario.deck, scenario.demand_shares, stream(seed, "deck orders")
    names, weights = np.array(list(shares)), np.array(list(shares.values()))
    for day in count():
        orders = rng.poisson(deck.units_per_week / deck.mean_order_units / 7)
        hours = start + 24 * (day + np.sort(rng.random(orders)))
        sites = rng.choice(names, orders, p=weights)
        variance = deck.order_spread**2
        extra = rng.gamma(1 / variance, variance, orders) if variance else np.ones(orders)
        # Random rounding keeps the mean size.
        units = np.floor(1 + (deck.mean_order_units - 1) * extra + rng.random(orders))
        units = np.minimum(units, scenario.largest_order_units)
        notice = deck.longest_notice_hours * rng.beta(*deck.notice_shape, orders)
        yield from zip(hours.tolist(), sites.tolist(), units.tolist(), notice.tolist(), strict=True)
