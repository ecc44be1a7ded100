"""Terms that a method weighs beside a plan's cost, such as priority or the price of change."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from replanner.model.entities import Trip


class Ramp(NamedTuple):
    """An amount that is 0 up to the hour `begins`, and rises evenly until it is whole at the later `ends`."""

    begins: float
    ends: float
    amount: float

    def at(self, hour: float) -> float:
        return self.amount * min(1.0, max(0.0, (hour - self.begins) / (self.ends - self.begins)))


@dataclass(frozen=True, slots=True)
class Surcharge:
    """One term of the objective, as data, so that a new policy needs no change to any method.

    No amount is negative.
    """

    unplanned: Mapping[str, float] = field(default_factory=dict)
    """By order: paid if it is on no trip."""
    late: Mapping[str, float] = field(default_factory=dict)
    """By order: paid if it is not on time, whether it arrives late or is on no trip."""
    carried: Mapping[tuple[str, str], float] = field(default_factory=dict)
    """By order and trip: paid if that trip carries it."""
    order_moved: Mapping[str, tuple[str, float]] = field(default_factory=dict)
    """By order, a trip and a price: paid if the order is anywhere but on that trip."""
    vessel_changed: Mapping[str, tuple[str, float]] = field(default_factory=dict)
    """By trip, a vessel and a price: paid if the trip sails with another vessel."""
    put_off: Mapping[str, tuple[Ramp, ...]] = field(default_factory=dict)
    """By order: paid at the hour at which its trip opens. Its size does not grow with the trips."""
    overdue: Mapping[str, float] = field(default_factory=dict)
    """By order on a trip: paid for each of its `Order.hours_overdue`. Only the voyage search weighs it."""
    legs_changed: Mapping[str, tuple[tuple[str, ...], float]] = field(default_factory=dict)
    """By trip, some stops and a price: paid for each leg that it sails and that those stops do not have."""

    def for_placing(self, order: str, trip: Trip | None) -> float:
        """What `order` pays for being on `trip`, or on none, lateness aside."""
        if trip is None:
            name, amount = None, self.unplanned.get(order, 0.0)
        else:
            name, amount = trip.id, self.carried.get((order, trip.id), 0.0)
            for ramp in self.put_off.get(order, ()):
                amount += ramp.at(trip.opens)
        home, price = self.order_moved.get(order, (name, 0.0))
        return amount if home == name else amount + price

    def for_sailing(self, trip: str, vessel: str) -> float:
        """What `trip` pays for sailing with `vessel`."""
        usual, price = self.vessel_changed.get(trip, (vessel, 0.0))
        return 0.0 if usual == vessel else price

    def for_itinerary(self, trip: str, stops: tuple[str, ...]) -> float:
        """What `trip` pays for making these stops."""
        if trip not in self.legs_changed:
            return 0.0
        usual, price = self.legs_changed[trip]
        return price * len(set(pairwise([None, *stops, None])) - set(pairwise([None, *usual, None])))
