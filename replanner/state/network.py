"""The configured routes, products and installations, with the forecast, in the model's terms."""

import math
from dataclasses import replace
from datetime import datetime

from replanner.events import BerthScheduled, OrderPlaced
from replanner.model import STEADY, Installation, Order, Pace, Problem, Product, Route, Trip
from replanner.settings import ProductSettings, Settings
from replanner.state.fold import State
from replanner.state.paces import from_now_on, wave_heights, wave_paces, working_pace
from replanner.times import TimeAxis

_REMOVED_PRODUCT = ProductSettings(port_hours_per_unit=0, offshore_hours_per_unit=0)
"""For a product that stored orders name and the settings no longer have. No vessel carries it."""


class Network:
    """Converts settings and events to the model's classes. Its hour 0 is now."""

    def __init__(self, state: State, settings: Settings, now: datetime) -> None:
        self.settings = settings
        self.axis = TimeAxis(now)
        heights = wave_heights(state.forecasts.values(), self.axis, settings.planning)
        sailing, handling = wave_paces(heights, settings.planning)
        self.base_problem = Problem(
            products={name: self.product(name) for name in settings.products},
            routes={name: Route(route.stops, route.sail_hours) for name, route in settings.routes.items()},
            trips={},
            vessels={},
            orders={},
            installations=self._installations(handling),
            sailing_pace=sailing,
            turnaround_hours=settings.planning.turnaround_hours,
            on_time=settings.planning.on_time,
        )
        """A problem with no trips, vessels or orders: enough to work out any voyage's times."""

    def future_problem(self) -> Problem:
        """`base_problem` without the weather and nights that have passed."""
        paces = {site.handling_pace for site in self.base_problem.installations.values()}
        ahead = {pace: from_now_on(pace) for pace in paces}
        sites = {
            name: Installation(site.offshore_hours_per_unit, ahead[site.handling_pace])
            for name, site in self.base_problem.installations.items()
        }
        unusual = {name: site for name, site in sites.items() if site != Installation()}
        sailing_pace = from_now_on(self.base_problem.sailing_pace)
        return replace(self.base_problem, installations=unusual, sailing_pace=sailing_pace)

    def product(self, name: str) -> Product:
        product = self.settings.products.get(name, _REMOVED_PRODUCT)
        return Product(product.port_hours_per_unit, product.offshore_hours_per_unit)

    def order(self, placed: OrderPlaced) -> Order:
        product = self.settings.products.get(placed.product, _REMOVED_PRODUCT)
        return Order(
            placed.order,
            placed.installation,
            placed.product,
            placed.quantity,
            self.axis.hour(placed.due),
            product.refuse_cost if placed.refuse_cost is None else placed.refuse_cost,
            product.delay_cost if placed.delay_cost is None else placed.delay_cost,
            -math.inf if placed.ready is None else self.axis.hour(placed.ready),
            bool(placed.backload),
        )

    def window(self, scheduled: BerthScheduled) -> Trip:
        opens = self.axis.hour(scheduled.opens)
        return Trip(scheduled.trip, scheduled.route, opens, scheduled.hours, scheduled.berth)

    def _installations(self, waves: Pace) -> dict[str, Installation]:
        everywhere = () if waves.steady else sorted(self.settings.installation_names)
        installations = dict.fromkeys(everywhere, Installation(handling_pace=waves))
        for name, own in self.settings.installations.items():
            nights = working_pace(own, self.axis, self.settings.planning.horizon_hours)
            if own.offshore_hours_per_unit or nights is not STEADY:
                installations[name] = Installation(own.offshore_hours_per_unit, nights.combined_with(waves))
        return installations
