"""Compares routes and installations with the network in force, whether configured or from events."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any, Literal

from replanner.events import Event, InstallationRegistered
from replanner.tables.facts.comparing.comparison import Comparison, changed_by, says_the_same
from replanner.tables.facts.message import SOURCE, Fact

_SECOND_HOURS = 1 / 3600
_CLOCK_SKEW = timedelta(minutes=5)
_BY_PRODUCT = ("tanks", "offshore_hours_per_unit")

_Values = dict[tuple[str, str | None], Any]
"""An installation's settings by key and, where they have one, product."""
_DEFAULTS: _Values = {("timezone", None): "UTC", ("open_hours", None): (0, 24), ("call_hours", None): 0}


def compare_route(comparison: Comparison, fact: Fact) -> None:
    events = _in_force(comparison, "route", fact.data.route)
    if fact.type == "route.withdrawn":
        _compare_withdrawal(comparison, fact, events)
    elif _has_left_the_configuration(events):
        comparison.send(fact, events)
    else:
        comparison.settle(fact, events, lambda event: event.type == fact.type and _same_route(event, fact))


def compare_installation(comparison: Comparison, fact: Fact) -> None:
    """Value by value, since the event merges: an edit of one must not put back another."""
    events = _in_force(comparison, "installation", fact.data.installation)
    if fact.type == "installation.withdrawn":
        _compare_withdrawal(comparison, fact, events)
        return
    stated = _values(fact.data)
    if not events or _has_left_the_configuration(events):
        comparison.send(fact, events)
    elif events[-1].type == "installation.withdrawn":
        comparison.settle(
            fact, events, lambda event: event.type == fact.type and _values(event.data) == stated
        )
    else:
        _amend_installation(comparison, fact, events, stated)


def _amend_installation(comparison: Comparison, fact: Fact, events: list[Event], stated: _Values) -> None:
    in_force, set_by, earlier = dict(_DEFAULTS), dict[object, Event](), list[object]()
    for event in events:
        if event.type == "installation.withdrawn":
            in_force, set_by = dict(_DEFAULTS), {}
            continue
        # The rates, like the tanks, are replaced all together.
        replaced = [key for key in in_force if key[0] in event.data.stated_settings()]
        values = _values(event.data)
        set_by |= {key: event for key in (*replaced, *values) if values.get(key) != in_force.get(key)}
        in_force = {key: value for key, value in in_force.items() if key not in replaced} | values
        earlier += values.items()
    changed, overtaken_by = {}, None
    for key, value in stated.items():
        if value == in_force.get(key):
            continue
        is_old = fact.id in comparison.past.sent or (key, value) in earlier
        if is_old and key in set_by and set_by[key].source != SOURCE:
            overtaken_by = set_by[key]
        else:
            changed[key] = value
    if changed:
        comparison.send(fact, events, **_fields(changed, in_force))
    if overtaken_by:
        comparison.pass_over(fact, changed_by(overtaken_by))


def _values(data: InstallationRegistered) -> _Values:
    values: _Values = {}
    for key, value in data.stated_settings().items():
        if key in _BY_PRODUCT:
            values |= {(key, product): own for product, own in value.items()}
        else:
            values[key, None] = tuple(round(each, 6) for each in value) if isinstance(value, tuple) else value
    return values


def _fields(changed: _Values, in_force: _Values) -> dict[str, Any]:
    """The fields of the event that makes just these changes."""
    fields: dict[str, Any] = {
        key: None for key in InstallationRegistered.model_fields if key != "installation"
    }
    for (key, product), value in changed.items():
        whole = {own: each for (name, own), each in (in_force | changed).items() if name == key}
        fields[key] = value if product is None else whole
    return fields


def _compare_withdrawal(comparison: Comparison, fact: Fact, events: Sequence[Event]) -> None:
    if events:
        comparison.settle(fact, events, lambda event: says_the_same(event, fact))


def _in_force(comparison: Comparison, kind: Literal["route", "installation"], name: str) -> list[Event]:
    """A change that is dated ahead is left to come in its time."""
    events, limit = comparison.state.about(kind, name), comparison.now + _CLOCK_SKEW
    return [event for event in events if event.time <= limit or event.own or event.source == SOURCE]


def _has_left_the_configuration(events: Sequence[Event]) -> bool:
    """Whoever deletes it there and keeps its row means the table to be its only home."""
    return bool(events) and events[-1].own and events[-1].type.endswith(".withdrawn")


def _same_route(event: Event, fact: Fact) -> bool:
    """To within a second, since 7:54 in a workbook is not exactly 7.9."""
    legs, stated = event.data.sail_hours or (), fact.data.sail_hours or ()
    if event.data.stops != fact.data.stops or len(legs) != len(stated):
        return False
    return all(abs(one - other) < _SECOND_HOURS for one, other in zip(legs, stated, strict=True))
