"""The amounts that surcharges are measured in: an order's worth and what a voyage costs."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from statistics import median

from replanner.model import Order, Pace, Problem, Vessel, money_rates
from replanner.rolling.pricing.reach import Reach

_LATE_IN_VOYAGES = 2.0
"""For an order with no stated costs, being late weighs as much as this many of the dearest voyage."""
_REFUSAL_IN_VOYAGES = 4.0
_CHANGE_SHARE_OF_VOYAGE = 0.1
_TIE_BREAK_SHARE_OF_VOYAGE = 0.25
"""Of the cheapest voyage, for all orders together. Waiting and crowding each have so much."""


@dataclass(frozen=True)
class Scales:
    worth: float
    """What leaving out the median order costs, with its `service`."""
    change_unit: float
    """What the prices of change and `least_gain` are shares of."""
    service_first: Collection[str] = ()
    """The orders that state no costs, where voyages are planned. Their service outranks money."""
    service_factor: float = 0.0
    """Their `service` surcharge, as a multiple of their default costs."""
    cheapest_voyage: float = 0.0
    dearest_voyage: float = 0.0
    least_refusal: float = 0.0
    """What it weighs at least to leave out an order that states no refusal cost. 0 if sailing is free."""

    @classmethod
    def of_orders(cls, problem: Problem) -> "Scales":
        """For a problem that does not plan voyages."""
        worth = _median_worth([order.refuse_cost + order.delay_cost for order in problem.orders.values()])
        return cls(worth, worth)

    @classmethod
    def of_voyages(
        cls, problem: Problem, reach: Reach, service_first: Collection[str], horizon_hours: float
    ) -> "Scales":
        shortest, usual, longest = reach.round_hours
        vessels = [vessel for vessel in problem.vessels.values() if vessel.capacity]
        priced = [vessel for vessel in vessels if any(money_rates(vessel, problem.fuel_per_tonne))]
        stays = _longest_stays(problem, horizon_hours)
        cheapest = min((_least_cost(problem, vessel, shortest) for vessel in vessels), default=0.0)
        dearest = max((_most_cost(problem, own, longest, stays, reach) for own in vessels), default=0.0)
        least_delay = min(
            filter(None, (problem.orders[name].delay_cost for name in service_first)), default=0
        )
        factor = max(0.0, _LATE_IN_VOYAGES * dearest / least_delay - 1) if priced and least_delay else 0.0
        worths = [
            (order.refuse_cost + order.delay_cost) * (1 + factor * (name in service_first))
            for name, order in problem.orders.items()
        ]
        unit = worth = _median_worth(worths)
        if priced and (typical := median(_usual_cost(problem, vessel, usual) for vessel in priced)):
            unit = min(worth, _CHANGE_SHARE_OF_VOYAGE * typical)
        refusal = _REFUSAL_IN_VOYAGES * dearest if priced else 0.0
        return cls(worth, unit, service_first, factor, cheapest, dearest, refusal)

    def weight(self, order: Order) -> float:
        """By how much `service` multiplies the order's costs."""
        return 1 + self.service_factor if order.id in self.service_first else 1.0

    def with_tie_breaks(self, amounts: Mapping[str, float]) -> dict[str, float]:
        """By order. Those of the `service_first` orders shrink, until together they pay for no voyage."""
        total = sum(amount for name, amount in amounts.items() if name in self.service_first)
        share = min(1.0, _TIE_BREAK_SHARE_OF_VOYAGE * self.cheapest_voyage / total) if total else 1.0
        return {name: own * share if name in self.service_first else own for name, own in amounts.items()}


def _median_worth(worths: list[float]) -> float:
    return median(list(filter(None, worths)) or [1.0])


def _usual_cost(problem: Problem, vessel: Vessel, sail_hours: float) -> float:
    rates = problem.hourly_costs(vessel)
    return sail_hours * (rates.sailing + rates.hired)


def _least_cost(problem: Problem, vessel: Vessel, sail_hours: float) -> float:
    """With the fuel of the slowest speed, which goes with its square, and the hire of the fastest."""
    rates, (slowest, usual, fastest) = problem.hourly_costs(vessel), problem.speeds(vessel)
    return sail_hours * (rates.sailing * (slowest / usual) ** 2 + rates.hired * usual / fastest)


def _most_cost(problem: Problem, vessel: Vessel, sail_hours: float, stay_hours: float, reach: Reach) -> float:
    """At full speed, in the worst weather that is forecast."""
    rates, (_, usual, fastest) = problem.hourly_costs(vessel), problem.speeds(vessel)
    hours = (
        sail_hours * reach.usual_knots / usual / min(filter(None, problem.sailing_pace.rates), default=1.0)
    )
    at_sea = hours * (rates.sailing * (fastest / usual) ** 2 + rates.hired)
    return at_sea + stay_hours * (max(rates.working, rates.waiting) + rates.hired)


def _longest_stays(problem: Problem, horizon_hours: float) -> float:
    """The most hours for which one order keeps a vessel at the berth and at an installation."""
    orders, sites = problem.orders.values(), problem.installations.values()
    work = max((problem.port_hours(order) + problem.offshore_hours(order) for order in orders), default=0.0)
    paused = max((_longest_pause(pace) for pace in {site.handling_pace for site in sites}), default=0.0)
    return min(horizon_hours, work + paused) + max((site.call_hours for site in sites), default=0.0)


def _longest_pause(pace: Pace) -> float:
    return max((pace.finish(hour, 1.0) - hour - 1.0 for hour in pace.hours), default=0.0)
