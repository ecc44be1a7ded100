"""Refuses an event so late that the history needed to judge it has been forgotten or removed."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from daemon.store import Store
from daemon.store.retention import events_by_order
from replanner.events import Event, Rank, restore
from replanner.state import State, is_partial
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
        history = [
            each for each in map(restore, bodies.get(event.data.order, ())) if not state.is_retracted(each)
        ]
        if ending := _ending(event, history, state):
            reason = f"order {event.data.order} has since been {ending}, over planning.history_days ago"
            yield event.rank, f"time: too late: {reason}; to order it again, send it with today's time"


def retractions_of_forgotten(
    offered: Sequence[Event], state: State, store: Store
) -> Iterator[tuple[Rank, str]]:
    """With the reason, each retraction of an event that is in the store and no longer in memory."""
    targets = {
        event.rank: (event.data.source, event.data.id) for event in offered if event.type == "event.retracted"
    }
    forgotten = store.stored_keys(set(targets.values()) - state.known.keys()) if targets else ()
    for rank, (source, name) in targets.items():
        if (source, name) in forgotten:
            reason = f"event {name!r} has left memory, being long over or long since replaced"
            yield rank, f"data.id: too late: {reason}; send what holds now instead"


def _is_remembered(placed: Event, state: State) -> bool:
    return placed.data.order in state.subjects["order"]


def _ending(placed: Event, history: Sequence[Event], state: State) -> str | None:
    """What the store knows to have become of the order, unless `placed` opens it anew."""
    loadings = [event for event in history if not event.order]
    endings = [
        event
        for event in history
        if event.type in ("order.cancelled", "order.delivered") and not is_partial(event)
    ]
    if ending := max(endings, key=lambda event: event.rank, default=None):
        if ending.rank > placed.rank:
            return ending.type.removeprefix("order.")
        loadings = [event for event in loadings if event.rank > ending.rank]
    return "shipped" if any((event.source, event.id) not in state.known for event in loadings) else None
