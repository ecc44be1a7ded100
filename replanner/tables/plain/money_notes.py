"""Notes on prices and costs that are valid, but probably not what was meant."""

from collections.abc import Iterator, Sequence
from typing import Any

from replanner.settings import Settings
from replanner.tables.facts.comparing.orders import open_orders
from replanner.tables.facts.message import Fact
from replanner.tables.reading import columns

_SHORT_VOYAGE_HOURS = 12


def money_notes(facts: Sequence[Fact], settings: Settings) -> Iterator[str]:
    fleet = [fact for fact in facts if fact.type == "vessel.registered"]
    price = settings.prices.fuel_per_tonne
    burning = (fact for fact in fleet if any(vars(fact.data)[rate.name] for rate in columns.FUEL_RATES))
    if not price and (first := next(burning, None)):
        yield (
            f"{first.where}: there is a fuel rate, but fuel costs nothing: "
            "set fuel_per_tonne under [prices] in the configuration"
        )
    days = (price * (fact.data.sailing_fuel or 0) + (fact.data.hire_per_day or 0) for fact in fleet)
    short_voyage = min(days, default=0) * _SHORT_VOYAGE_HOURS / 24
    orders = open_orders(facts)
    if not (short_voyage and orders and all(_states_costs(fact.data, settings) for fact in orders)):
        return
    if (worth := _best_load([fact.data for fact in orders], fleet, settings)) < short_voyage:
        yield (
            f"{orders[0].where} and on: leaving out a whole load of orders costs at most {worth:,.0f}, and "
            f"{_SHORT_VOYAGE_HOURS} hours' sailing about {short_voyage:,.0f}, so little or nothing will "
            "sail: state refuse_cost and delay_cost in the money of the prices, "
            "or leave both out to put service first"
        )


def _states_costs(order: Any, settings: Settings) -> bool:
    is_own = any(vars(order)[cost.name] is not None for cost in columns.COSTS)
    return is_own or settings.products[order.product].states_costs


def _best_load(orders: list[Any], fleet: list[Fact], settings: Settings) -> float:
    """The most that one voyage's cargo, out and back, saves in refusals and delays."""

    def worth(order: Any) -> float:
        product = settings.products[order.product]
        costs = ((vars(order)[cost.name], vars(product)[cost.name]) for cost in columns.COSTS)
        return sum(usual if own is None else own for own, usual in costs)

    largest = {name: max(fact.data.capacity.get(name, 0.0) for fact in fleet) for name in settings.products}
    loaded: dict[tuple[str, bool], float] = {}
    total = 0.0
    for order in sorted(orders, key=lambda order: order.quantity / (worth(order) or 1e-9)):
        hold = order.product, bool(order.backload)
        if loaded.setdefault(hold, 0.0) < largest[order.product]:
            loaded[hold] += order.quantity
            total += worth(order)
    return total
