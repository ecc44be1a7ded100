"""What must hold of the voyages in the plans that came out."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import datetime
from itertools import pairwise

from tests.support.verifier.evidence import Evidence, Json

_UNDER_WAY = ("loading", "sailing")
_ROUNDING_HOURS = 2 / 3600
_FASTEST_SHARE = 0.5
"""Of a leg's stated hours."""


def delivered_cargo_returns_only_by_a_report(evidence: Evidence) -> Iterator[str]:
    """An order that has sailed is open again only if an event about it or its voyage can have said so."""
    sailed: dict[str, Json] = {}
    for plan in evidence.plan_documents:
        ashore = [name for trip in plan["trips"] if trip["status"] == "planned" for name in trip["orders"]]
        for name in [*ashore, *(entry["order"] for entry in plan["unplanned"])]:
            trip = sailed.pop(name, None)
            if trip and not any(_can_bring_back(event, name, trip) for event in evidence.acknowledged):
                yield f"plan {plan['version']} has order {name} open again, which sailed on {trip['trip']}"
        sailed |= {
            name: trip for trip in plan["trips"] if trip["status"] in _UNDER_WAY for name in trip["orders"]
        }


def no_vessel_is_in_two_places(evidence: Evidence) -> Iterator[str]:
    for plan in evidence.plan_documents:
        yield from vessels_in_two_places(plan)


def no_vessel_outruns_its_speed(evidence: Evidence) -> Iterator[str]:
    for plan in evidence.plan_documents:
        yield from legs_too_quick(
            plan, {trip["trip"]: evidence.routes.get(trip["route"], {}) for trip in plan["trips"]}
        )


def no_arrival_to_come_lies_in_the_past(evidence: Evidence) -> Iterator[str]:
    for plan in evidence.plan_documents:
        yield from arrivals_in_the_past(plan)


def vessels_in_two_places(plan: Json) -> Iterator[str]:
    by_vessel = defaultdict(list)
    for trip in _sailing(plan):
        by_vessel[trip["vessel"]].append(trip)
    for vessel, trips in by_vessel.items():
        for first, second in pairwise(sorted(trips, key=lambda trip: _hour(trip["departs"]))):
            if _hour(first["returns"]) > _hour(second["departs"]) + _ROUNDING_HOURS:
                yield f"plan {plan['version']} has {vessel} on {first['trip']} and {second['trip']} at once"


def legs_too_quick(plan: Json, routes: Mapping[str, Json]) -> Iterator[str]:
    """`routes` are by trip. A leg of a trip under way may be quick, but not impossibly so."""
    for trip in _sailing(plan):
        route, stops = routes[trip["trip"]], trip["stops"]
        legs = dict(
            zip(pairwise([None, *route.get("stops", ()), None]), route.get("sail_hours") or (), strict=False)
        )
        vessel = next((each for each in plan.get("vessels", ()) if each["vessel"] == trip["vessel"]), {})
        # Stated hours are at the usual speed. A vessel that states none is given the benefit of the doubt.
        usual = vessel.get("knots") or vessel.get("min_knots")
        quickest = (
            1.0 if "max_knots" not in vessel else usual / vessel["max_knots"] if usual else _FASTEST_SHARE
        )
        starts = [(None, trip["departs"]), *((stop["installation"], stop["leaves"]) for stop in stops)]
        ends = [*((stop["installation"], stop["arrives"]) for stop in stops), (None, trip["returns"])]
        is_planned = trip["status"] == "planned"
        for (origin, leaves), (destination, arrives) in zip(starts, ends, strict=True):
            # When a vessel says that it is in port, that is a fact, however it came there.
            if leaves and arrives and (is_planned or destination):
                least = (
                    legs.get((origin, destination), 0.0) * quickest * (1.0 if is_planned else _FASTEST_SHARE)
                )
                if _hour(arrives) - _hour(leaves) < least - _ROUNDING_HOURS:
                    yield f"plan {plan['version']} has {trip['trip']} reach {destination or 'port'} too soon"


def arrivals_in_the_past(plan: Json) -> Iterator[str]:
    """Planned calls and all returns are after now, and no call comes before an earlier stop's delivery."""
    now = _hour(plan["as_of"]) - _ROUNDING_HOURS
    for trip in _sailing(plan):
        cargo = [
            plan["orders"][name] for name in trip["orders"] if "delivered" in plan["orders"].get(name, ())
        ]
        known = now if trip["status"] == "planned" else -math.inf
        for stop in trip["stops"]:
            if _hour(stop["arrives"]) < known:
                yield f"plan {plan['version']} has {trip['trip']} at {stop['installation']} in the past"
            here = (order["delivered"] for order in cargo if order["installation"] == stop["installation"])
            known = max([known, *(_hour(time) - _ROUNDING_HOURS for time in here)])
        if _hour(trip["returns"]) < max(now, known):
            yield f"plan {plan['version']} has {trip['trip']} back in the past"


def _can_bring_back(event: Json, order: str, trip: Json) -> bool:
    kind, data = event["type"], event["data"]
    if kind == "event.retracted":
        return True
    if data.get("order") == order:
        is_after = _hour(event["time"]) >= _hour(trip["returns"])
        return kind in ("order.returned", "order.cancelled") or (
            "quantity" in data and (kind != "order.placed" or is_after)
        )
    if data.get("vessel") == trip["vessel"] and kind.startswith("vessel."):
        return trip["assumed"] or kind != "vessel.registered"
    is_about_it = data.get("trip") == trip["trip"] or data.get("vessel") == trip["vessel"]
    return is_about_it and kind != "berth.scheduled" and order not in data.get("orders", ())


def _sailing(plan: Json) -> list[Json]:
    return [trip for trip in plan["trips"] if trip["vessel"]]


def _hour(time: str | None) -> float:
    """A time that is not known counts as never."""
    return datetime.fromisoformat(time).timestamp() / 3600 if time else math.inf
