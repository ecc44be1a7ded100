"""Terms that a method weighs beside a plan's cost, such as priority or the price of change."""

from collections.abc import Mapping
from dataclasses import dataclass, field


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

    def for_placing(self, order: str, trip: str | None) -> float:
        """What `order` pays for being on `trip`, or on none, lateness aside."""
        amount = self.unplanned.get(order, 0.0) if trip is None else self.carried.get((order, trip), 0.0)
        home, price = self.order_moved.get(order, (trip, 0.0))
        return amount if home == trip else amount + price

    def for_sailing(self, trip: str, vessel: str) -> float:
        """What `trip` pays for sailing with `vessel`."""
        usual, price = self.vessel_changed.get(trip, (vessel, 0.0))
        return 0.0 if usual == vessel else price
