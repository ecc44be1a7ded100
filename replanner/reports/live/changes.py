"""How a plan differs from the one before, and which events prompted each difference."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice

from replanner.events import Event
from replanner.model import Allocation, Assignment, Plan, trips_by_order
from replanner.reports.live.live_json import Change, ChangeKind, Changes, Prompt
from replanner.rolling import ReplanInput
from replanner.state import FIRST_CONFIGURED, Situation, undated
from replanner.times import format_time

_EVENTS_PER_CHANGE = 3
_EVENTS_DESCRIBED = 200
"""A mass import names thousands, which would make the plan a fifth larger."""
_SUBJECT_FIELDS = ("order", "trip", "vessel", "installation", "route")
_Subject = tuple[str, str | None]


def changes_since(prepared: ReplanInput, plan: Plan, prompts: Sequence[Event]) -> Changes:
    """How `plan` differs from the one before. A trip that begins or ends as planned is no change."""
    previous, situation = prepared.previous, prepared.situation
    before = {**previous.under_way, **previous.allocation}
    begun = (s for trip, s in situation.sailings.items() if trip in before or s.is_under_way)
    after = {s.window.id: Assignment(s.vessel, s.orders) for s in begun} | plan.allocation
    causes = _Causes(prompts, situation, before, after)
    differences = chain(_differences(before, after), _new_itineraries(prepared, plan, causes))
    changes = [change | {"events": causes.of(change)} for change in differences]
    prompted_by: list[Prompt] = [
        {"id": e.id, "source": e.source, "type": e.type, "time": format_time(e.time), "subject": e.key}
        for e in islice(causes.cited.values(), _EVENTS_DESCRIBED)
    ]
    return {"changes": changes, "prompted_by": prompted_by}


def _differences(before: Allocation, after: Allocation) -> Iterator[Change]:
    for trip in {**after, **before}:
        old, new = (plan[trip].vessel if trip in plan else None for plan in (before, after))
        if old != new:
            yield {"kind": "vessel_changed", "trip": trip, "from": old, "to": new, "events": []}
    was_on, is_on = trips_by_order(before), trips_by_order(after)
    for order in is_on | was_on:
        old, new = was_on.get(order), is_on.get(order)
        if old != new:
            kind: ChangeKind = "order_added" if old is None else "order_moved" if new else "order_removed"
            yield {"kind": kind, "order": order, "from": old, "to": new, "events": []}


def _new_itineraries(prepared: ReplanInput, plan: Plan, causes: "_Causes") -> Iterator[Change]:
    """A trip that follows its route, before and after, has no itinerary of its own to change."""
    problem, situation = prepared.problem, prepared.situation
    for name, (_, _, itinerary) in prepared.previous.allocation.items():
        if name in plan.trips:
            trip, new = problem.trips[name], tuple(plan.trips[name].arrivals)
        elif sailing := situation.sailings.get(name):
            trip, new = sailing.window, sailing.route.stops
        else:
            continue
        on_route = problem.stops_of(replace(trip, stops=None))
        old = itinerary.stops if itinerary else on_route
        is_own = problem.itineraries != "fixed" or trip.stops is not None
        if old != new and (is_own or causes.gave_up_stops(name, old)):
            yield {
                "kind": "itinerary_changed",
                "trip": name,
                "from": ", ".join(old),
                "to": ", ".join(new),
                "stops_before": list(old),
                "stops_after": list(new),
                "events": [],
            }


class _Causes:
    """Finds the latest events about a change's order, or else its trips and vessels, route, or anything."""

    def __init__(
        self, prompts: Sequence[Event], situation: Situation, before: Allocation, after: Allocation
    ) -> None:
        self.cited: dict[tuple[str, str], Event] = {}
        self._plans = (before, after)
        self._about: dict[_Subject, list[Event]] = defaultdict(list)
        base = situation.network.base_problem
        self._route_stops = {route.stops for route in base.routes.values()}
        self._stops = {name: base.stops_of(trip) for name, trip in situation.windows.items()}
        for name, (_, _, itinerary) in chain(before.items(), after.items()):
            self._stops[name] = (*self._stops.get(name, ()), *(itinerary.stops if itinerary else ()))
        self._stops |= {name: sailing.route.stops for name, sailing in situation.sailings.items()}
        self._routes = {name: window.route for name, window in situation.timetable.items()}
        was_on = trips_by_order(before)
        for event in reversed(prompts):
            if event.type == "berth.assumed" or event.time == FIRST_CONFIGURED:
                continue
            subjects = {(field, event.named(field)) for field in _SUBJECT_FIELDS}
            for subject in subjects | {("any", None), ("cargo of", was_on.get(event.order or ""))}:
                self._about[subject].append(event)

    def of(self, change: Change) -> list[str]:
        for subjects in self._subjects_nearest_first(change):
            about = (self._about.get(subject, ()) for subject in subjects)
            events = {(e.source, e.id): e for e in islice(chain.from_iterable(about), _EVENTS_PER_CHANGE)}
            if events:
                self.cited.update(events)
                return [event.id for event in events.values()]
        return []

    def gave_up_stops(self, trip: str, old: tuple[str, ...]) -> bool:
        """Whether the trip has just gone back to its route from stops that were pinned or its own."""
        events = [event for name in (trip, undated(trip)) for event in self._about.get(("trip", name), ())]
        is_unpinned = any(event.type == "plan.unpinned" and event.data.stops for event in events)
        return is_unpinned or (bool(events) and old not in self._route_stops)

    def _subjects_nearest_first(self, change: Change) -> Iterator[list[_Subject]]:
        if change["kind"] == "itinerary_changed":
            name = change["trip"]
            old, new = (set(plan[name].orders) for plan in self._plans)
            yield [("trip", name), *(("order", order) for order in sorted(old ^ new))]
        if "order" in change:
            yield [("order", change["order"])]
        trips = [change["trip"]] if "trip" in change else list(filter(None, (change["from"], change["to"])))
        vessels = [plan[trip].vessel for plan in self._plans for trip in trips if trip in plan]
        yield [
            *(("trip", name) for trip in trips for name in dict.fromkeys((trip, undated(trip)))),
            *(("route", self._routes.get(trip, "")) for trip in trips),
            *(("vessel", vessel) for vessel in dict.fromkeys(vessels)),
        ]
        stops = dict.fromkeys(stop for trip in trips for stop in self._stops.get(trip, ()))
        yield [*(("installation", stop) for stop in stops), *(("cargo of", trip) for trip in trips)]
        yield [("any", None)]
