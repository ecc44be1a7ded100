"""The settings and the forecast in the planner's terms, with hour 0 as now."""

import math
from dataclasses import replace
from datetime import datetime

from replanner.pace import STEADY, Pace
from replanner.problem import Installation, Order, Problem, Product, Route, Trip
from replanner.rolling.events import BerthScheduled, OrderPlaced
from replanner.rolling.paces import from_now_on, wave_heights, wave_paces, working_pace
from replanner.rolling.settings import ProductSettings, Settings
from replanner.rolling.state import State
from replanner.rolling.times import Axis

_RETIRED = ProductSettings(port_hours_per_unit=0, offshore_hours_per_unit=0)
"""For a product that stored orders name and the settings no longer have. No vessel carries it."""


class Chart:
    def __init__(self, state: State, settings: Settings, now: datetime) -> None:
        self.settings = settings
        self.axis = Axis(now)
        heights = wave_heights(state.forecasts.values(), self.axis, settings.planning)
        sailing, handling = wave_paces(heights, settings.planning)
        self.waters = Problem(
            products={name: self.product(name) for name in settings.products},
            routes={name: Route(route.stops, route.sail_hours) for name, route in settings.routes.items()},
            trips={},
            vessels={},
            orders={},
            installations=self._installations(handling),
            sailing_pace=sailing,
            turnaround_hours=settings.planning.turnaround_hours,
        )
        """All of a problem that does not come and go: enough to work out any voyage's times."""

    def waters_ahead(self) -> Problem:
        """`waters` without the past."""
        paces = {site.handling_pace for site in self.waters.installations.values()}
        ahead = {pace: from_now_on(pace) for pace in paces}
        sites = {
            name: Installation(site.offshore_hours_per_unit, ahead[site.handling_pace])
            for name, site in self.waters.installations.items()
        }
        unusual = {name: site for name, site in sites.items() if site != Installation()}
        return replace(self.waters, installations=unusual, sailing_pace=from_now_on(self.waters.sailing_pace))

    def product(self, name: str) -> Product:
        product = self.settings.products.get(name, _RETIRED)
        return Product(product.port_hours_per_unit, product.offshore_hours_per_unit)

    def order(self, placed: OrderPlaced) -> Order:
        product = self.settings.products.get(placed.product, _RETIRED)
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
