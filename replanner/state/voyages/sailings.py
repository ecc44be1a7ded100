"""Works out the voyages that have begun, from the timetable and the reports."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import datetime

from replanner.state.fold import State
from replanner.state.network.network import Network
from replanner.state.timetable.timetable import Timetable
from replanner.state.timetable.window import Window
from replanner.state.voyages.assumptions import sailings_of
from replanner.state.voyages.candidates import candidate, with_order_events
from replanner.state.voyages.cargo import each_order_once
from replanner.state.voyages.sailing import Sailing
from replanner.state.voyages.vessel_reports import VesselReports

_LONGEST_VOYAGE_HOURS = 336.0


def begun_sailings(
    state: State,
    timetable: Timetable,
    windows: Mapping[str, Window],
    network: Network,
    said: Mapping[str, VesselReports],
) -> dict[str, Sailing]:
    """By trip, in the order in which they began. `network` is today's, and `said` is by vessel."""
    since_hour, by_version = _first_hour(windows.values(), network), dict[int, Network]()

    def network_at(time: datetime) -> Network:
        if id(version := timetable.networks.at(time)) not in by_version:
            by_version[id(version)] = replace(network, version=version, since_hour=since_hour)
        return by_version[id(version)]

    # 1. The trips that are reported or assumed.
    now, by_vessel = network.axis.origin, defaultdict(list)
    found = (candidate(state, window, timetable, network_at, now) for window in windows.values())
    for sailing in _in_order(with_order_events(_in_order(filter(None, found)), state)):
        by_vessel[sailing.vessel].append(sailing)
    # 2. Those that each vessel can have sailed.
    begun = _in_order(
        sailing
        for vessel, own in by_vessel.items()
        for sailing in sailings_of(own, said.get(vessel, VesselReports()), state.about("track", vessel))
    )
    # 3. The cargo that each still has.
    return {sailing.window.id: sailing for sailing in each_order_once(begun, state)}


def _first_hour(windows: Iterable[Window], network: Network) -> float:
    """From when the weather and the nights must be known. An idle vessel's last voyage may be older."""
    first = min((window.opens for window in windows), default=network.axis.origin)
    remembered_hours = 24 * network.settings.planning.history_days + _LONGEST_VOYAGE_HOURS
    return min(0.0, max(-remembered_hours, network.axis.hour(first) - 24))


def _in_order(sailings: Iterable[Sailing]) -> list[Sailing]:
    return sorted(sailings, key=lambda sailing: (sailing.since, sailing.window.id))
