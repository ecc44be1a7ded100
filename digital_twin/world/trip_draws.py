"""A trip's random draws. They are made even if it never sails, so that every policy gets the same ones."""

from collections.abc import Iterator
from typing import NamedTuple

from digital_twin.scenario import Scenario
from digital_twin.simulation.random_draws import factors, stream
from digital_twin.world.maintenance import draw_downtime_days


class TripDraws(NamedTuple):
    leg_hours: list[float]
    wait_hours: list[float]
    handling: dict[str, list[float]]
    """Factors on the handling time, by product: one for each stop, then one for the port."""
    downtime_days: float


def trip_draws(scenario: Scenario, route: str, seed: int) -> Iterator[TripDraws]:
    """The draws for each trip of one route, without end."""
    vessels, legs = scenario.vessels, scenario.sail_hours(route)
    rngs = {source: stream(seed, source, route) for source in ("speed", "waits", "handling", "breakdowns")}
    while True:
        leg_hours = legs * factors(rngs["speed"], vessels.speed_spread, len(legs))
        wait_hours = vessels.wait_hours * factors(rngs["waits"], vessels.wait_spread, len(legs) - 1)
        handling = {
            product: factors(rngs["handling"], cargo.handling_spread, len(legs)).tolist()
            for product, cargo in scenario.products.items()
        }
        downtime_days = draw_downtime_days(rngs["breakdowns"], vessels)
        yield TripDraws(leg_hours.tolist(), wait_hours.tolist(), handling, downtime_days)
