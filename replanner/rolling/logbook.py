"""Which trips have begun: those reported, and those assumed that no report contradicts."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import zip_longest

from replanner.rolling.chart import Chart
from replanner.rolling.events import Event, OrderPlaced
from replanner.rolling.sailing import Sailing
from replanner.rolling.state import State

_LAST_NAME = "\U0010ffff"


def sailings_of(state: State, chart: Chart) -> dict[str, Sailing]:
    """By trip, in the order in which they began. No order is on two of them."""
    by_vessel: dict[str, list[Sailing]] = defaultdict(list)
    for sailing in sorted(_claimed(state, chart), key=lambda sailing: (sailing.since, sailing.window.id)):
        by_vessel[sailing.vessel].append(sailing)
    sailings = [
        sailing
        for vessel, own in by_vessel.items()
        for sailing in _career(own, state.whereabouts.get(vessel, ()))
    ]
    sailings.sort(key=lambda sailing: (sailing.since, sailing.window.id))
    return {sailing.window.id: sailing for sailing in _each_order_once(sailings, state)}


def _claimed(state: State, chart: Chart) -> Iterator[Sailing]:
    for trip in state.reports.keys() | state.assumed.keys():
        scheduled = state.scheduled.get(trip)
        if scheduled is None or scheduled.data.route not in chart.settings.routes:
            continue
        window = chart.window(scheduled.data)
        report, assumed = state.reports.get(trip), state.assumed.get(trip)
        if report and report.data.vessel in state.registered:
            listing = state.manifests.get(trip) or assumed
            cargo = _cargo(state, listing.data.orders or () if listing else (), report.time)
            begins, departed = chart.axis.hour(report.time), report.type == "berth.departed"
            yield Sailing(chart, window, report.data.vessel, tuple(cargo), report.rank, begins, departed)
        elif assumed and assumed.data.opens == scheduled.data.opens and not state.is_cancelled(trip):
            opens, stops = assumed.data.opens, chart.settings.routes[window.route].stops
            aboard = tuple(
                item for item in _cargo(state, assumed.data.orders, opens) if item.installation in stops
            )
            since = (opens, _LAST_NAME, "")
            yield Sailing(chart, window, assumed.data.vessel, aboard, since, window.opens, assumed=True)


def _cargo(state: State, orders: Iterable[str], loaded: datetime) -> Iterator[OrderPlaced]:
    """Without orders that have ended and been placed again since: those are open once more."""
    for name in dict.fromkeys(orders):
        placed, ended = state.placed.get(name), state.ended.get(name)
        if placed and not (ended and ended.time >= loaded and not state.ending(name)):
            yield placed.data


def _career(claimed: list[Sailing], reports: Sequence[Event]) -> Iterator[Sailing]:
    """One vessel's sailings."""
    facts = [sailing for sailing in claimed if not sailing.assumed]
    begun: list[Sailing] = []
    for claim in claimed:
        if not claim.assumed:
            begun.append(claim)
            continue
        sailing = claim.begun_despite(reports[_first_after(begun[-1], reports) :] if begun else reports)
        if sailing and not any(fact.excludes(sailing) or sailing.excludes(fact) for fact in facts):
            begun.append(sailing)
    for sailing, following in zip_longest(begun, begun[1:]):
        until = _first_after(following, reports) if following else None
        about = reports[_first_after(sailing, reports) : until]
        ended = sailing.ended_by(about, following.begins if following else math.inf)
        if ended.cargo or not sailing.cargo:
            yield ended


def _first_after(sailing: Sailing, reports: Sequence[Event]) -> int:
    return bisect_right(reports, sailing.since, key=lambda report: report.rank)


def _each_order_once(sailings: list[Sailing], state: State) -> Iterator[Sailing]:
    """A reported manifest outranks an assumed one, and otherwise the later wins.

    An order that was cancelled before loading began is aboard only if a report lists it.
    """
    owner: dict[str, Sailing] = {}
    for sailing in sorted(sailings, key=lambda sailing: sailing.window.id in state.manifests):
        listed = sailing.window.id in state.manifests
        for item in sailing.cargo:
            if listed or not _cancelled_by(sailing, item.order, state):
                owner[item.order] = sailing
    for sailing in sailings:
        cargo = tuple(item for item in sailing.cargo if owner.get(item.order) is sailing)
        yield sailing if len(cargo) == len(sailing.cargo) else replace(sailing, cargo=cargo)


def _cancelled_by(sailing: Sailing, order: str, state: State) -> bool:
    return state.is_called_off(order) and state.ended[order].rank < sailing.since
