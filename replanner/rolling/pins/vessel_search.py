"""Finds a vessel for each of some trips, or the trips for which there are too few.

This is list colouring of an interval graph, which is NP-hard. The search takes the trip with the fewest
vessels left, and at a dead end jumps back to the latest choice that caused it.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple


class Need(NamedTuple):
    """A trip keeps a vessel from `opens` until `frees`, in hours, whichever vessel it is."""

    opens: float
    frees: float
    vessels: Sequence[str]
    """Those that can sail it, the preferred first."""


class Outcome(NamedTuple):
    """With neither a vessel for each trip nor any `short`, the search gave up."""

    vessel_of: Mapping[str, str] | None
    short: Collection[str] = ()
    """Trips that cannot all have a vessel, even without the other trips."""
    undone: int = 0
    """How many choices the search took back."""


CanSail = Callable[[str, Collection[str]], bool]
"""Whether a vessel has time for all these trips. If it has, it has time for any of them."""


def find_vessels(
    needs: Mapping[str, Need], max_trips: Mapping[str, int], most_undone: int, can_sail: CanSail | None = None
) -> Outcome:
    """The outcome does not depend on the order of `needs`. `max_trips` has the vessels with a limit.

    Give `can_sail` where a trip may keep a vessel for longer than its need says, as speeds and starts vary.
    """
    return _Search(needs, max_trips, can_sail).run(most_undone)


@dataclass
class _Conflict:
    trips: set[str]
    """These cannot all have a vessel..."""
    causes: set[str]
    """...while these keep the vessels chosen for them."""


@dataclass
class _Choice:
    trip: str
    untried: list[str]
    conflict: _Conflict
    """Why the trip cannot have any vessel but the untried and the chosen."""
    bars: list[str] = field(default_factory=list)
    """The trips that lost the chosen vessel by it."""


class _Search:
    def __init__(
        self, needs: Mapping[str, Need], max_trips: Mapping[str, int], can_sail: CanSail | None
    ) -> None:
        self._needs, self._max_trips, self._can_sail = needs, max_trips, can_sail
        schedule = sorted(needs, key=lambda trip: (needs[trip].opens, trip))
        self._position = {trip: position for position, trip in enumerate(schedule)}
        self._overlapping: dict[str, list[str]] = {trip: [] for trip in schedule}
        self._away_at_start_of: dict[str, list[str]] = {}
        away: list[str] = []
        for trip in schedule:
            away = [other for other in away if needs[other].frees > needs[trip].opens]
            for other in away:
                self._overlapping[other].append(trip)
            self._overlapping[trip] += away
            away = self._away_at_start_of[trip] = [*away, trip]
        self._vessel_of: dict[str, str] = {}
        self._left = {trip: len(needs[trip].vessels) for trip in schedule}
        """How many vessels each trip without one can still have."""
        self._barred: dict[str, dict[str, Collection[str]]] = {trip: {} for trip in schedule}
        """For each trip, the vessels that it has lost, and to which trips."""
        self._choices: list[_Choice] = []
        self._undone = 0
        self._stuck: str | None = None
        """The trip of the latest dead end, until it has a vessel."""

    def run(self, most_undone: int) -> Outcome:
        while self._left:
            trip = min(self._left, key=self._left.__getitem__)
            if not self._left[trip]:
                self._stuck = trip
            conflict = self._shortage()
            if conflict is None:
                self._choose(_Choice(trip, self._options(trip), self._conflict([trip])))
                continue
            if short := self._jump_back(conflict):
                return Outcome(None, short, self._undone)
            if self._undone > most_undone:
                return Outcome(None, (), self._undone)
        return Outcome(self._vessel_of, (), self._undone)

    def _options(self, trip: str) -> list[str]:
        return [vessel for vessel in self._needs[trip].vessels if vessel not in self._barred[trip]]

    def _conflict(self, trips: Collection[str]) -> _Conflict:
        causes = {cause for trip in trips for causes in self._barred[trip].values() for cause in causes}
        return _Conflict(set(trips), causes)

    def _trips_of(self, vessel: str) -> list[str]:
        return [trip for trip, own in self._vessel_of.items() if own == vessel]

    def _choose(self, choice: _Choice) -> None:
        vessel = self._vessel_of[choice.trip] = choice.untried.pop(0)
        del self._left[choice.trip]
        if choice.trip == self._stuck:
            self._stuck = None
        self._choices.append(choice)
        self._bar(choice, self._overlapping[choice.trip], [choice.trip])
        if vessel in self._max_trips and len(own := self._trips_of(vessel)) >= self._max_trips[vessel]:
            self._bar(choice, self._left, own)
        if can_sail := self._can_sail:
            own, wanting = self._trips_of(vessel), [t for t in self._left if vessel in self._options(t)]
            self._bar(choice, [t for t in wanting if not can_sail(vessel, [choice.trip, t])], [choice.trip])
            if len(own) > 1:
                self._bar(choice, [t for t in wanting if not can_sail(vessel, [*own, t])], own)

    def _bar(self, choice: _Choice, trips: Iterable[str], causes: Collection[str]) -> None:
        vessel = self._vessel_of[choice.trip]
        for trip in trips:
            if (
                trip in self._left
                and vessel not in self._barred[trip]
                and vessel in self._needs[trip].vessels
            ):
                self._barred[trip][vessel] = causes
                self._left[trip] -= 1
                choice.bars.append(trip)

    def _undo(self) -> _Choice:
        choice = self._choices.pop()
        self._undone += 1
        vessel = self._vessel_of.pop(choice.trip)
        while choice.bars:
            trip = choice.bars.pop()
            del self._barred[trip][vessel]
            self._left[trip] += 1
        self._left[choice.trip] = len(self._options(choice.trip))
        return choice

    def _jump_back(self, conflict: _Conflict) -> set[str]:
        """Changes the latest choice that may help. If none can, gives the trips that are short of vessels."""
        while conflict.causes:
            choice = self._undo()
            if choice.trip not in conflict.causes:
                continue
            if earlier := self._shortage():
                conflict = earlier
                continue
            choice.conflict.trips |= conflict.trips
            choice.conflict.causes |= conflict.causes - {choice.trip}
            if choice.untried:
                self._choose(choice)
                return set()
            conflict = choice.conflict
        return conflict.trips

    def _shortage(self) -> _Conflict | None:
        """Trips about the latest dead end that outnumber their vessels.

        Without this count, eleven trips at once for ten vessels would take millions of dead ends to refute.
        """
        if self._stuck is None:
            return None
        first = self._position[self._stuck]
        later = (trip for trip in self._overlapping[self._stuck] if self._position[trip] > first)
        for start in (self._stuck, *later):
            options = {
                trip: self._options(trip) for trip in self._away_at_start_of[start] if trip in self._left
            }
            if short := _outnumbering(options, {}):
                return self._conflict(short)
        return self._shortage_by_limits() if self._max_trips else None

    def _shortage_by_limits(self) -> _Conflict | None:
        options = {trip: self._options(trip) for trip in self._left}
        limited = {trip: own for trip, own in options.items() if self._max_trips.keys() >= set(own)}
        places = {vessel: most - len(self._trips_of(vessel)) for vessel, most in self._max_trips.items()}
        if not (short := _outnumbering(limited, places)):
            return None
        conflict = self._conflict(short)
        wanted = {vessel for trip in short for vessel in options[trip]}
        conflict.causes.update(trip for trip, vessel in self._vessel_of.items() if vessel in wanted)
        return conflict


def _outnumbering(options: Mapping[str, Sequence[str]], places: Mapping[str, int]) -> list[str]:
    """Trips that outnumber the places on their vessels, one on each unless stated. By bipartite matching."""
    matched: dict[str, list[str]] = {}

    def match(trip: str, seen: set[str]) -> bool:
        for vessel in options[trip]:
            if len(matched.setdefault(vessel, [])) < places.get(vessel, 1):
                matched[vessel].append(trip)
                return True
        for vessel in options[trip]:
            if vessel not in seen:
                seen.add(vessel)
                for index, other in enumerate(matched[vessel]):
                    if match(other, seen):
                        matched[vessel][index] = trip
                        return True
        return False

    for trip in options:
        if not match(trip, seen := set[str]()):
            return [trip, *(other for vessel in seen for other in matched[vessel])]
    return []
