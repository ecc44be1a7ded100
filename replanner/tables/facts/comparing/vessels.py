"""Compares a vessel's particulars and its ETA apart, so that editing one does not restate the other."""

from typing import Any

from replanner.events import Event, VesselRegistered
from replanner.state import is_outage, is_port_eta
from replanner.tables.facts.comparing.comparison import FORGOTTEN, Comparison
from replanner.tables.facts.message import SOURCE, Fact, withdrawal_of

_TERMS = tuple(
    key for key in VesselRegistered.model_fields if key not in ("vessel", "capacity", "eta", "mmsi")
)
"""Its speeds, fuel and hire."""
_SPEEDS = ("min_knots", "knots", "max_knots")


def compare_vessel(comparison: Comparison, fact: Fact) -> None:
    about = comparison.state.about("vessel", fact.data.vessel)
    events = [event for event in about if event.type in ("vessel.registered", "vessel.withdrawn")]
    if fact.type == "vessel.withdrawn":
        if events:
            comparison.settle(fact, events, lambda event: event.type == fact.type)
        return
    sent = comparison.past.sent
    if not events and fact.id in sent and withdrawal_of(fact).id not in sent:
        comparison.pass_over(fact, comparison.why_retracted(fact, events) or FORGOTTEN)
        return
    # An empty MMSI leaves the one that is known.
    known = comparison.state.registered.get(fact.data.vessel)
    mmsi = fact.data.mmsi or (known.data.mmsi if known else None)
    kept = _terms_from_elsewhere(events, fact)
    comparison.settle(fact, events, lambda event: _agrees(event, fact, kept), mmsi=mmsi, **kept)


def compare_eta(comparison: Comparison, fact: Fact) -> None:
    about = comparison.state.about("vessel", fact.data.vessel)
    events = [event for event in about if is_port_eta(event) or _is_outage_in_force(event)]
    if not events and (reason := comparison.why_forgotten(fact, fact.data.eta)):
        comparison.pass_over(fact, reason)
    else:
        comparison.settle(fact, events, lambda event: vars(event.data).get("eta") == fact.data.eta)


def _is_outage_in_force(event: Event) -> bool:
    """One that is planned, or has a row of its own, does not replace the ETA."""
    return is_outage(event) and event.source != SOURCE and (event.data.from_ or event.time) <= event.time


def _terms_from_elsewhere(events: list[Event], fact: Fact) -> dict[str, Any]:
    """An empty cell takes back what a table stated, but leaves what another source did."""
    terms, before = dict[str, Any](), dict[str, Any]()
    for event in events:
        for key in _TERMS:
            if (value := vars(event.data).get(key)) != before.get(key):
                terms[key] = None if event.source == SOURCE else value
        before = vars(event.data)
    stated = vars(fact.data)
    kept = {key: value for key, value in terms.items() if value is not None and stated[key] is None}
    speeds = [knots for key in _SPEEDS if (knots := kept.get(key, stated[key])) is not None]
    # A limit that the table's speeds contradict has been replaced by them.
    return kept if speeds == sorted(speeds) else {key: kept[key] for key in kept if key not in _SPEEDS}


def _agrees(event: Event, fact: Fact, kept: dict[str, Any]) -> bool:
    if event.type != fact.type or fact.data.mmsi not in (None, event.data.mmsi):
        return False
    has_terms = all(vars(event.data)[key] == vars(fact.data)[key] for key in _TERMS if key not in kept)
    return has_terms and _room(event.data) == _room(fact.data)


def _room(data: Any) -> dict[str, float]:
    return {product: units for product, units in data.capacity.items() if units}
