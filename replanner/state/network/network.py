"""One version of the network, with the forecast and the closures, in the model's terms."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from replanner.events import Event, OrderPlaced, VesselRegistered
from replanner.model import STEADY, Installation, Order, Pace, Problem, Vessel
from replanner.settings import InstallationSettings, ProductSettings, Settings
from replanner.state.network.paces import closed_pace, from_now_on, wave_heights, wave_paces, working_pace
from replanner.state.network.versions import NetworkVersion
from replanner.times import TimeAxis

_REMOVED_PRODUCT = ProductSettings(port_hours_per_unit=0, offshore_hours_per_unit=0)
"""For a product that stored orders name and the settings no longer have. No vessel carries it."""
_UNDESCRIBED = InstallationSettings()

_Periods = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Network:
    """Converts settings and events to the model's classes. Its hour 0 is now."""

    version: NetworkVersion
    settings: Settings
    axis: TimeAxis
    forecasts: Sequence[Event]
    closures: Mapping[str, Sequence[Event]]
    """By installation."""
    since_hour: float = 0.0
    """The earliest hour for which it must know the weather and the nights."""

    @cached_property
    def base_problem(self) -> Problem:
        """A problem with no trips, vessels or orders: enough to work out any voyage's times."""
        rates, planning = self.version.rates, self.settings.planning
        sea = planning.model_copy(
            update={key: getattr(rates, key) for key in ("speed_knots", "sea_states", "forecast_hold_hours")}
        )
        sailing, handling = wave_paces(wave_heights(self.forecasts, self.axis, sea, self.since_hour), sea)
        return replace(
            self.version.calm_problem,
            installations=self._installations(handling),
            sailing_pace=sailing,
            turnaround_hours=planning.turnaround_hours,
            on_time=planning.on_time,
        )

    def future_problem(self) -> Problem:
        """`base_problem` without the weather and nights that have passed."""
        paces = {site.handling_pace for site in self.base_problem.installations.values()}
        ahead = {pace: from_now_on(pace) for pace in paces}
        sites = {
            name: replace(site, handling_pace=ahead[site.handling_pace])
            for name, site in self.base_problem.installations.items()
        }
        unusual = {name: site for name, site in sites.items() if site != Installation()}
        sailing_pace = from_now_on(self.base_problem.sailing_pace)
        return replace(self.base_problem, installations=unusual, sailing_pace=sailing_pace)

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

    def states_costs(self, placed: OrderPlaced) -> bool:
        """Whether the order or its product states a refusal or delay cost, which is then in money."""
        is_stated = placed.refuse_cost is not None or placed.delay_cost is not None
        return is_stated or self.settings.products.get(placed.product, _REMOVED_PRODUCT).states_costs

    def states_refusal_cost(self, placed: OrderPlaced) -> bool:
        product = self.settings.products.get(placed.product, _REMOVED_PRODUCT)
        return placed.refuse_cost is not None or "refuse_cost" in product.model_fields_set

    def vessel(self, data: VesselRegistered, eta: float = 0.0, outages: _Periods = ()) -> Vessel:
        products = self.settings.products
        return Vessel(
            data.vessel,
            {product: units for product, units in data.capacity.items() if product in products},
            eta,
            self.settings.planning.max_trips_per_vessel,
            outages,
            knots=data.knots,
            min_knots=data.min_knots,
            max_knots=data.max_knots,
            sailing_fuel=data.sailing_fuel or 0.0,
            working_fuel=data.working_fuel or 0.0,
            waiting_fuel=data.waiting_fuel or 0.0,
            hire_per_day=data.hire_per_day or 0.0,
            hired_until=math.inf if data.hired_until is None else self.axis.hour(data.hired_until),
        )

    def _installations(self, waves: Pace) -> dict[str, Installation]:
        installations, by_hours = {}, dict[object, Pace]()
        for name in sorted(self.version.installation_names):
            own = self.version.installations.get(name, _UNDESCRIBED)
            if (hours := (own.open_hours, own.timezone)) not in by_hours:
                nights = working_pace(own, self.axis, self.settings.planning.horizon_hours, self.since_hour)
                by_hours[hours] = waves if nights is STEADY else nights.combined_with(waves)
            pace = by_hours[hours]
            if name in self.closures:
                pace = pace.combined_with(closed_pace(self.closures[name], self.axis))
            if own.offshore_hours_per_unit or own.call_hours or not pace.steady:
                installations[name] = Installation(own.offshore_hours_per_unit, pace, own.call_hours)
        return installations
