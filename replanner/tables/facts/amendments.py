"""Finds which of a table's rows are new or changed, and the events that they come to."""

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime

from replanner.settings import Settings
from replanner.state import State
from replanner.tables.facts.comparing.closures import CLOSURE_TYPES, compare_closure
from replanner.tables.facts.comparing.comparison import Amendments, Comparison, StoredHistory
from replanner.tables.facts.comparing.network import compare_installation, compare_route
from replanner.tables.facts.comparing.orders import compare_order, is_part
from replanner.tables.facts.comparing.vessels import compare_eta, compare_vessel
from replanner.tables.facts.comparing.windows import compare_window
from replanner.tables.facts.message import Fact, FactType

_COMPARERS: dict[FactType, Callable[[Comparison, Fact], None]] = {
    "installation.registered": compare_installation,
    "installation.withdrawn": compare_installation,
    "route.defined": compare_route,
    "route.withdrawn": compare_route,
    "vessel.registered": compare_vessel,
    "vessel.withdrawn": compare_vessel,
    "vessel.eta": compare_eta,
    "berth.repeated": compare_window,
    "berth.scheduled": compare_window,
    "berth.cancelled": compare_window,
}
"""In the order in which they are taken, so that a thing is known before a row names it."""


def find_amendments(
    facts: Sequence[Fact], state: State, settings: Settings, past: StoredHistory, now: datetime
) -> Amendments:
    """No two of the facts may have one `topic_of`. The state is left as it is."""
    comparison = Comparison(state, settings, past, now)
    by_type = _grouped(facts, lambda fact: fact.type)
    for kind, compare in _COMPARERS.items():
        for fact in by_type.get(kind, ()):
            compare(comparison, fact)
    orders = (fact for fact in facts if fact.type.startswith("order."))
    for own in _grouped(orders, lambda fact: fact.name).values():
        compare_order(comparison, own)
    for closure in CLOSURE_TYPES:
        for own in _grouped(by_type.get(closure, ()), lambda fact: fact.name).values():
            starts = {fact.data.from_ for fact in own}
            for fact in own:
                compare_closure(comparison, fact, starts)
    return comparison.found


def topic_of(fact: Fact) -> tuple[object, ...]:
    """What a fact speaks of. A table may do so only once."""
    if fact.type in CLOSURE_TYPES:
        return fact.type, fact.name, fact.data.from_
    is_apart = fact.type in ("vessel.eta", "order.returned") or is_part(fact)
    return fact.type if is_apart else fact.type.partition(".")[0], fact.name


def _grouped(facts: Iterable[Fact], key: Callable[[Fact], str]) -> dict[str, list[Fact]]:
    groups: dict[str, list[Fact]] = {}
    for fact in facts:
        groups.setdefault(key(fact), []).append(fact)
    return groups
