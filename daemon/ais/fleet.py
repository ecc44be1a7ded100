"""The daemon's vessels and places, kept current while a feed runs."""

import threading
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple, Self

from daemon.client import UnreachableError
from replanner.errors import InputError
from replanner.geography import Position
from replanner.text.words import listed

_REFRESH_SECONDS = 60.0


class Place(NamedTuple):
    name: str
    position: Position
    is_port: bool = False


class Fleet(NamedTuple):
    vessels: Mapping[int, str]
    """By MMSI."""
    places: frozenset[Place]
    gaps: tuple[str, ...] = ()
    """What the daemon has not been told, and what is lost by that."""

    @classmethod
    def of(cls, base: Mapping[str, Any]) -> Self:
        """From the answer to `GET /v1/base`."""
        mmsis = {name: vessel.get("mmsi") for name, vessel in base.get("vessels", {}).items()}
        counts = Counter(mmsis.values())
        ports, installations = base.get("ports", {}), base["installations"]
        places = [Place(name, tuple(port["position"]), is_port=True) for name, port in ports.items()]
        places += [
            Place(name, tuple(own["position"])) for name, own in installations.items() if own.get("position")
        ]
        stops = {stop for route in base["routes"].values() for stop in route["stops"]}
        lacking = {
            "Not followed, for want of an mmsi": [name for name, mmsi in mmsis.items() if not mmsi],
            "Not followed, as they share an mmsi": [
                name for name, mmsi in mmsis.items() if mmsi and counts[mmsi] > 1
            ],
            "No calls are seen, for want of a position, at": sorted(
                stops.union(installations) - {place.name for place in places if not place.is_port}
            ),
        }
        gaps = [f"{what}: {listed(names)}" for what, names in lacking.items() if names]
        if not ports:
            gaps.append(
                "No returns to port are seen: the daemon's configuration has no [ports.NAME] position"
            )
        vessels = {mmsi: name for name, mmsi in mmsis.items() if mmsi and counts[mmsi] == 1}
        return cls(vessels, frozenset(places), tuple(gaps))


@contextmanager
def refreshed(
    fleet: Fleet, fetch: Callable[[], Fleet], say: Callable[[str], None]
) -> Iterator[Callable[[], Fleet]]:
    """Gives a function for the latest fleet. While the daemon does not answer, the last one stands."""
    done = threading.Event()

    def refresh() -> None:
        nonlocal fleet
        while not done.wait(_REFRESH_SECONDS):
            with suppress(UnreachableError, InputError):
                before, fleet = fleet, fetch()
                for gap in fleet.gaps:
                    if gap not in before.gaps:
                        say(gap)

    threading.Thread(target=refresh, name="fleet", daemon=True).start()
    try:
        yield lambda: fleet
    finally:
        done.set()
