"""The realised service level: what became of the orders that have fallen due."""

from collections import Counter, defaultdict
from datetime import datetime
from enum import StrEnum

from replanner.events import OrderPlaced
from replanner.reports.live.outcome import arrival_of
from replanner.state import Situation, State, delivery_time


class Outcome(StrEnum):
    ON_TIME = "on_time"
    LATE = "late"
    UNDELIVERED = "undelivered"
    """Ashore, at sea with no delivery reported, or cancelled once it was overdue."""
    ESTIMATED_ON_TIME = "estimated_on_time"
    ESTIMATED_LATE = "estimated_late"


Tally = Counter[Outcome]
"""Orders by outcome. The tallies of several products, or of consecutive periods, can be added."""


def tally_due(state: State, situation: Situation, since: datetime, until: datetime) -> dict[str, Tally]:
    """By product, the orders due after `since` and up to `until`, which is not after the situation's time.

    An order counts when it falls due, not when it is delivered: else those never delivered would not.
    """
    reporting = _installations_that_report(state)
    tallies: dict[str, Tally] = defaultdict(Counter)
    for order in (placed.data for placed in state.placed.values()):
        if since < order.due <= until and (outcome := _outcome(order, state, situation, reporting)):
            tallies[order.product][outcome] += 1
    return dict(tallies)


def service_level(tally: Tally) -> float | None:
    """None if no order fell due."""
    on_time = tally[Outcome.ON_TIME] + tally[Outcome.ESTIMATED_ON_TIME]
    return on_time / tally.total() if tally.total() else None


def _installations_that_report(state: State) -> set[str]:
    delivered = (name for name, event in state.ended.items() if event.type == "order.delivered")
    return {state.placed[name].data.installation for name in delivered if name in state.placed}


def _outcome(order: OrderPlaced, state: State, situation: Situation, reporting: set[str]) -> Outcome | None:
    """None for an order that was cancelled in time. Where deliveries are reported, no report is a miss."""
    ending = state.ending(order.order)
    if ending and ending.type == "order.cancelled":
        return Outcome.UNDELIVERED if ending.time > order.due else None
    if ending and delivery_time(ending) <= order.due and not ending.data.between:
        return Outcome.ON_TIME
    arrival = arrival_of(order, ending, situation) if ending or order.installation not in reporting else None
    if arrival is None or (ending is None and arrival.time > situation.network.axis.origin):
        return Outcome.UNDELIVERED
    if ending and arrival.is_reported:
        return Outcome.LATE if arrival.hours_late else Outcome.ON_TIME
    return Outcome.ESTIMATED_LATE if arrival.hours_late else Outcome.ESTIMATED_ON_TIME
