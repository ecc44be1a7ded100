"""A vessel's speeds, and what its hours burn and cost."""

from typing import NamedTuple

from replanner.model.entities import Vessel

CO2_PER_FUEL_TONNE = 3.206
"""Tonnes of CO2 from a tonne of marine gas oil (IMO resolution MEPC.364(79))."""

_NOMINAL_FUEL = 12.0, 4.0, 3.0
"""Tonnes a day sailing, working and waiting, for a vessel that states no rate."""
_NOMINAL_PRICE = 0.002
"""For a tonne of fuel that has no price. A day's sailing then weighs 0.4% of an order at default costs."""


class Speeds(NamedTuple):
    """In knots."""

    slowest: float
    usual: float
    fastest: float

    @classmethod
    def of(cls, vessel: Vessel, base_knots: float) -> "Speeds":
        usual = vessel.knots or min(
            max(base_knots, vessel.min_knots or 0.0), vessel.max_knots or float("inf")
        )
        return cls(vessel.min_knots or usual, usual, vessel.max_knots or usual)

    def allowed(self, knots: float) -> float:
        """The nearest speed that the vessel can keep."""
        return min(max(knots, self.slowest), self.fastest)


class Activity(NamedTuple):
    """A voyage's hours, by what is paid for them."""

    sailing: float
    """The hours at the usual speed that burn as much: each hour counts with the cube of its speed."""
    working: float
    waiting: float
    hired: float


class Rates(NamedTuple):
    """Tonnes or money for an hour of each `Activity`."""

    sailing: float
    working: float
    waiting: float
    hired: float = 0.0

    def of(self, hours: Activity) -> float:
        return sum(rate * own for rate, own in zip(self, hours, strict=True))


def fuel_rates(vessel: Vessel) -> Rates:
    return Rates(vessel.sailing_fuel / 24, vessel.working_fuel / 24, vessel.waiting_fuel / 24)


def money_rates(vessel: Vessel, fuel_per_tonne: float) -> Rates:
    sailing, working, waiting, _ = (fuel_per_tonne * tonnes for tonnes in fuel_rates(vessel))
    return Rates(sailing, working, waiting, vessel.hire_per_day / 24)


def nominal_rates(vessel: Vessel, fuel_per_tonne: float) -> Rates:
    """A token price for sailing that costs nothing, so that of two equal plans the thriftier wins."""
    if fuel_per_tonne and vessel.sailing_fuel:
        return Rates(0.0, 0.0, 0.0)
    stated = vessel.sailing_fuel, vessel.working_fuel, vessel.waiting_fuel
    return Rates(*(_NOMINAL_PRICE * tonnes / 24 for tonnes in (stated if stated[0] else _NOMINAL_FUEL)))
