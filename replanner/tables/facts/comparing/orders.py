"""Compares orders, and what has become of them."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from replanner.events import Event
from replanner.model import TOLERANCE
from replanner.tables.facts.comparing.comparison import FORGOTTEN, Comparison, came_from, changed_by, ended_by
from replanner.tables.facts.message import SOURCE, Fact
from replanner.text.numbers import figure
from replanner.times import after, format_time

_DAY = timedelta(days=1)


def compare_order(comparison: Comparison, facts: Sequence[Fact]) -> None:
    """The facts of one order's row."""
    by_type = {"part" if is_part(fact) else fact.type: fact for fact in facts}
    placing = by_type.get("order.placed")
    if ending := by_type.get("order.cancelled") or by_type.get("order.delivered"):
        _compare_ending(comparison, ending, placing)
        return
    # A return comes first, since it opens the order that the rest of the row then amends.
    for key, compare in (
        ("order.returned", _compare_return),
        ("order.placed", _compare_placing),
        ("part", _compare_total),
    ):
        if key in by_type:
            compare(comparison, by_type[key])


def is_part(delivery: Fact | Event) -> bool:
    return delivery.type == "order.delivered" and delivery.data.quantity is not None


def open_orders(facts: Sequence[Fact]) -> list[Fact]:
    """The placings whose rows do not also say that all is delivered."""
    ended = {fact.name for fact in facts if fact.type == "order.delivered" and not is_part(fact)}
    return [fact for fact in facts if fact.type == "order.placed" and fact.data.order not in ended]


def _compare_placing(comparison: Comparison, fact: Fact) -> None:
    state, name = comparison.state, fact.data.order
    about, ending = state.about("order", name), state.ending(name)
    placings = [event for event in about if event.type == "order.placed"]
    is_same = bool(placings) and _comparable(placings[-1].data) == _comparable(fact.data)
    if ending and ending.source != SOURCE:
        comparison.pass_over(fact, ended_by(ending))
    elif not about and (
        reason := FORGOTTEN
        if name in comparison.past.orders
        else comparison.why_forgotten(fact, fact.data.due)
    ):
        comparison.pass_over(fact, reason)
    elif ending is None:
        stated = _comparable(fact.data)
        comparison.settle(fact, placings, lambda event: _comparable(event.data) == stated, later_than=about)
    elif ending.type == "order.cancelled" or not is_same:
        comparison.send(fact, about)
    elif not is_part(ending):
        # A tick that is cleared was a mistake. Placing the order again would take it off its voyage.
        comparison.retract(fact, [ending])
        _compare_placing(comparison, fact)


def _comparable(data: Any) -> dict[str, Any]:
    """An order's fields, with a priority of 0 and a backload of false as if absent."""
    return {**vars(data), "priority": data.priority or None, "backload": data.backload or None}


def _compare_ending(comparison: Comparison, fact: Fact, placing: Fact | None) -> None:
    state, name, at = comparison.state, fact.data.order, vars(fact.data).get("at")
    if _is_ahead(comparison, fact):
        return
    if at and placing and not state.about("order", name) and name not in comparison.past.orders:
        is_recent = at >= after(comparison.now, -24 * comparison.settings.planning.history_days)
        if is_recent and not comparison.why_retracted(fact, ()):
            comparison.send(placing, ())
    about, ending = state.about("order", name), state.ending(name)
    if not about:
        return
    if ending and ending.type == fact.type:
        if at and ending.source == SOURCE and not is_part(ending) and not came_from(ending, fact):
            comparison.retract(fact, [ending])
            comparison.send(fact, about, **_not_after_now(comparison, fact))
    elif ending and ending.source != SOURCE:
        comparison.pass_over(fact, ended_by(ending))
    elif (overtaking := _overtaking(comparison, fact, about)) is not None:
        comparison.pass_over(fact, changed_by(overtaking))
    else:
        comparison.send(fact, about, **_not_after_now(comparison, fact))


def _overtaking(comparison: Comparison, ending: Fact, about: Sequence[Event]) -> Event | None:
    """The event of another source that has opened the order again since the row's ending."""
    latest = about[-1]
    if latest.source == SOURCE or is_part(latest):
        return None
    if (at := vars(ending.data).get("at")) and at > latest.time:
        return None
    was_said = any(event.type == ending.type and not is_part(event) for event in about)
    is_older = at is not None and latest.type == "order.returned"
    return latest if was_said or is_older or ending.id in comparison.past.sent else None


def _compare_total(comparison: Comparison, fact: Fact) -> None:
    """The row has the total so far, and events add up. So the event has the difference."""
    state, name, total = comparison.state, fact.data.order, fact.data.quantity
    about, ending = state.about("order", name), state.ending(name)
    if name not in state.placed or (ending and not is_part(ending)) or _is_ahead(comparison, fact):
        return
    parts = list(filter(is_part, about))
    own = [part for part in parts if part.source == SOURCE]
    if own and came_from(own[-1], fact) and about[-1].source != SOURCE:
        if abs(total - state.delivered_parts.get(name, 0.0)) > TOLERANCE:
            comparison.pass_over(fact, changed_by(about[-1]))
        return
    # A total below what is known is a correction, unless it may only lag behind an event.
    if own and (own[-1] is parts[-1] or total < sum(part.data.quantity for part in own)):
        while own and state.delivered_parts.get(name, 0.0) > total + TOLERANCE:
            comparison.retract(fact, [own.pop()])
        is_whole = abs(total - state.delivered_parts.get(name, 0.0)) <= TOLERANCE
        if own and is_whole and fact.data.at not in (None, own[-1].data.at) and not came_from(own[-1], fact):
            comparison.retract(fact, [own.pop()])
    rest = round(total - state.delivered_parts.get(name, 0.0), 9)
    if rest > TOLERANCE:
        comparison.send(fact, about, quantity=rest, **_not_after_now(comparison, fact))
    elif rest < -TOLERANCE and total:
        comparison.pass_over(fact, f"events say that {figure(total - rest)} has been delivered")


def _compare_return(comparison: Comparison, fact: Fact) -> None:
    """A row goes on saying it after the cargo has been loaded again, so only a later date is a new one."""
    about = comparison.state.about("order", fact.data.order)
    returns = (event for event in about if event.type == fact.type)
    if not about or any(fact.time is None or event.time > fact.time - _DAY for event in returns):
        return
    if fact.time and fact.time > comparison.now + _DAY:
        comparison.pass_over(fact, f"returned after now, {format_time(comparison.now)}")
    elif fact.time and (reason := comparison.why_too_old(fact.time)):
        comparison.pass_over(fact, reason)
    else:
        comparison.send(fact, about, time=fact.time if fact.time and fact.time < comparison.now else None)


def _is_ahead(comparison: Comparison, delivery: Fact) -> bool:
    """Today's date alone may stand for a time up to a day ahead. A later one is passed over."""
    at = vars(delivery.data).get("at")
    if is_ahead := at is not None and at > comparison.now + _DAY:
        comparison.pass_over(delivery, f"delivered after now, {format_time(comparison.now)}")
    return is_ahead


def _not_after_now(comparison: Comparison, delivery: Fact) -> dict[str, Any]:
    at = vars(delivery.data).get("at")
    return {"at": min(at, comparison.now)} if at else {}
