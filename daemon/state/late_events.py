"""Refuses an event so late that the history needed to judge it has been forgotten or removed."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from daemon.store import Store
from daemon.store.retention import events_by_order
from replanner.events import Event, Rank, restore
from replanner.state import State
from replanner.times import format_time


def possible_repeats(offered: Sequence[Event], removed_before: datetime | None) -> dict[Rank, str]:
    """The reason, for each event so old that retention may have removed its first copy."""
    if removed_before is None:
        return {}
    reason = (
        f"time: is before {format_time(removed_before)}, where the stored history begins, so it may be a "
        "repeat (history.retention_days); if it is new and still holds, send it with today's time"
    )
    return {event.rank: reason for event in offered if event.time < removed_before}


def reopened_orders(offered: Sequence[Event], state: State, store: Store) -> Iterator[tuple[Rank, str]]:
    """With the reason, each late `order.placed` that would open an order whose end has been forgotten."""
    forgotten_before = state.forgotten_before
    old = [event for event in offered if event.time < forgotten_before] if forgotten_before else []
    late = [event for event in old if event.type == "order.placed" and not _is_remembered(event, state)]
    if not late:
        return
    with store.reading() as connection:
        bodies = events_by_order(connection, {event.data.order for event in late})
    for event in late:
        if ending := _ending(event, [restore(body) for body in bodies.get(event.data.order, ())], state):
            reason = f"order {event.data.order} has since been {ending}, over planning.history_days ago"
            yield event.rank, f"time: too late: {reason}; to order it again, send it with today's time"


def _is_remembered(placed: Event, state: State) -> bool:
    return placed.data.order in state.placed or placed.data.order in state.ended


def _ending(placed: Event, history: Sequence[Event], state: State) -> str | None:
    """What the store knows to have become of the order, unless `placed` opens it anew."""
    loadings = [event for event in history if not event.order]
    endings = [event for event in history if event.type in ("order.cancelled", "order.delivered")]
    if ending := max(endings, key=lambda event: event.rank, default=None):
        if ending.rank > placed.rank:
            return ending.type.removeprefix("order.")
        loadings = [event for event in loadings if event.rank > ending.rank]
    return "shipped" if any(event.data.trip not in state.scheduled for event in loadings) else None
