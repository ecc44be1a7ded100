"""When an order reached its installation, by its own reports or else by its voyage's."""

from datetime import datetime
from typing import NamedTuple

from replanner.events import OrderPlaced
from replanner.model import TOLERANCE
from replanner.state import Situation, State, delivery_time, is_timed
from replanner.times import HOUR


class Arrival(NamedTuple):
    time: datetime
    """The one that decides whether it is on time. It may be yet to come."""
    hours_late: float
    """0 if it is on time."""
    is_reported: bool


def arrival_of(order: OrderPlaced, state: State, situation: Situation) -> Arrival | None:
    """None if the order has neither sailed nor been delivered, or if its voyage cannot tell."""
    times: list[tuple[datetime, bool]] = []
    sailing, ending = situation.sailing_of_order.get(order.order), state.ending(order.order)
    delivery = ending if ending and ending.type == "order.delivered" else None
    if delivery:
        times.append((delivery_time(delivery), is_timed(delivery)))
    if sailing and (hour := sailing.hour_of(order)) is not None:
        call, by_arrival = (
            sailing.course.calls[order.installation],
            situation.network.settings.planning.on_time == "arrival",
        )
        is_reported = call.arrival_reported if by_arrival else call.departure_reported
        # What is left of a partial delivery, or was lifted after the vessel had left, came otherwise.
        is_same_call = delivery is None or situation.network.axis.hour(times[0][0]) <= call.leaves + TOLERANCE
        if not (delivery and is_timed(delivery)) or (is_reported and is_same_call):
            times.append((situation.network.axis.time(hour), is_reported))
    if not times:
        return None
    time, is_reported = min(times, key=lambda each: (each[0], not each[1]))
    hours_late = (time - order.due) / HOUR
    return Arrival(time, hours_late if hours_late > TOLERANCE else 0.0, is_reported)
