"""When an order reached its installation, by its own reports or else by its voyage's."""

from datetime import datetime
from typing import NamedTuple

from replanner.events import Event, OrderPlaced
from replanner.model import TOLERANCE
from replanner.state import Situation, delivery_time, is_timed
from replanner.times import HOUR


class Arrival(NamedTuple):
    time: datetime
    """The one that decides whether it is on time. It may be yet to come."""
    hours_late: float
    """0 if it is on time."""
    is_reported: bool


def arrival_of(order: OrderPlaced, ending: Event | None, situation: Situation) -> Arrival | None:
    """None if the order has neither sailed nor been delivered, or if its voyage cannot tell."""
    sailing = situation.sailing_of_order.get(order.order)
    delivery = ending if ending and ending.type == "order.delivered" else None
    times = [(delivery_time(delivery), is_timed(delivery))] if delivery else []
    if sailing and (hour := sailing.hour_of(order)) is not None:
        call, network = sailing.course.calls[order.installation], sailing.network
        is_reported = network.base_problem.deliveries(call.arrival_reported, call.departure_reported)
        if delivery and delivery.data.between:
            if delivery.data.between[0] <= (time := network.axis.time(hour)) <= delivery.data.between[1]:
                times = [(time, is_reported)]
        elif not (delivery and is_timed(delivery)):
            times.append((network.axis.time(hour), is_reported))
        # Cargo that was delivered after the vessel had left did not come with that call.
        elif is_reported and network.axis.hour(delivery_time(delivery)) <= call.leaves + TOLERANCE:
            times.append((network.axis.time(hour), True))
    if not times:
        return None
    time, is_reported = min(times, key=lambda each: (each[0], not each[1]))
    hours_late = (time - order.due) / HOUR
    return Arrival(time, hours_late if hours_late > TOLERANCE else 0.0, is_reported)
