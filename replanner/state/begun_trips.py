"""Which trips have begun: those reported, and those assumed that no report contradicts."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import zip_longest

from replanner.events import Event, OrderPlaced
from replanner.state.fold import State
from replanner.state.network import Network
from replanner.state.sailing import Sailing

_SORTS_LAST = "\U0010ffff"


def sailings_of(state: State, network: Network) -> dict[str, Sailing]:
    """By trip, in the order in which they began. No order is on two of them."""
    by_vessel: dict[str, list[Sailing]] = defaultdict(list)
    for sailing in sorted(
        _reported_or_assumed(state, network), key=lambda sailing: (sailing.since, sailing.window.id)
    ):
        by_vessel[sailing.vessel].append(sailing)
    sailings = [
        sailing
        for vessel, own in by_vessel.items()
        for sailing in _of_one_vessel(own, state.vessel_reports.get(vessel, ()))
    ]
    sailings.sort(key=lambda sailing: (sailing.since, sailing.window.id))
    return {sailing.window.id: sailing for sailing in _each_order_once(sailings, state)}


def _reported_or_assumed(state: State, network: Network) -> Iterator[Sailing]:
    for trip in state.reports.keys() | state.assumed.keys():
        scheduled = state.scheduled.get(trip)
        if scheduled is None or scheduled.data.route not in network.settings.routes:
            continue
        window = network.window(scheduled.data)
        report, assumed = state.reports.get(trip), state.assumed.get(trip)
        if report and report.data.vessel in state.registered:
            manifest = state.manifests.get(trip) or assumed
            cargo = _cargo(state, manifest.data.orders or () if manifest else (), report.time)
            begins, departed = network.axis.hour(report.time), report.type == "berth.departed"
            yield Sailing(network, window, report.data.vessel, tuple(cargo), report.rank, begins, departed)
        elif assumed and assumed.data.opens == scheduled.data.opens and not state.is_trip_cancelled(trip):
            opens, stops = assumed.data.opens, network.settings.routes[window.route].stops
            assigned = _cargo(state, assumed.data.orders, opens)
            aboard = tuple(item for item in assigned if item.installation in stops)
            since = (opens, _SORTS_LAST, "")
            yield Sailing(network, window, assumed.data.vessel, aboard, since, window.opens, assumed=True)


def _cargo(state: State, orders: Iterable[str], loaded: datetime) -> Iterator[OrderPlaced]:
    """The orders aboard, less any that has since ended and been placed again, and so is open once more."""
    for name in dict.fromkeys(orders):
        placed, ended = state.placed.get(name), state.ended.get(name)
        if placed and not (ended and ended.time >= loaded and not state.ending(name)):
            yield placed.data


def _of_one_vessel(candidates: list[Sailing], reports: Sequence[Event]) -> Iterator[Sailing]:
    """The candidates that its `reports` allow one vessel to have sailed, each with its end."""
    reported = [sailing for sailing in candidates if not sailing.assumed]
    begun: list[Sailing] = []
    for candidate in candidates:
        if not candidate.assumed:
            begun.append(candidate)
            continue
        sailing = candidate.begun_despite(reports[_first_after(begun[-1], reports) :] if begun else reports)
        if sailing and not any(other.excludes(sailing) or sailing.excludes(other) for other in reported):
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
    """Leaves each order on one sailing: a reported manifest beats an assumed one, and else the later.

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
    return state.is_order_cancelled(order) and state.ended[order].rank < sailing.since
