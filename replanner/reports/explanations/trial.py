"""Tries one order on one voyage, in several orders of stops, and says what stands in its way.

Each reason rests on a voyage that was worked out in full and breaks only the limits that the reason names.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from replanner.model import Order, Voyage, is_late, keeps_order
from replanner.reports.explanations.indexed_draft import IndexedDraft
from replanner.reports.explanations.limits import limits_in_port, load_limits, time_limits
from replanner.reports.explanations.reason import Reason
from replanner.reports.explanations.variants import Effort, Stops, hurried, paces, sequences
from replanner.reports.explanations.weighing import Move


class Attempt(NamedTuple):
    """A voyage with the order aboard, as soon and as fast as it can be, and what it breaks."""

    voyage: Voyage
    limits: list[Reason]
    too_late: bool

    @property
    def is_feasible(self) -> bool:
        return not self.limits and not self.too_late


@dataclass(frozen=True)
class Trial:
    draft: IndexedDraft
    order: Order
    on_time: bool
    """Whether the order must be in time, or need only go."""
    effort: Effort

    def attempts(self, voyage: Voyage) -> list[Attempt]:
        """Best first. It stops once it has enough that are feasible, or one that cannot be bettered."""
        order, found = self.order, list[Attempt]()
        is_timed = self.on_time or self.draft.due_back(voyage.trip, voyage.vessel) < math.inf
        others = voyage.outbound.keys() - {order.product}
        for stops in self.sequences(voyage):
            loaded = self.loaded(voyage, stops)
            if stops != voyage.itinerary.stops and any(loaded.overloads(voyage.vessel, x) for x in others):
                # In this order, its backload would come aboard too soon.
                continue
            if is_timed:
                loaded = self.draft.timed(loaded, hurried=True)
            found.append(attempt := self.judged(loaded))
            beyond_mending = limits_in_port(loaded, order.product)
            if beyond_mending > 1 or (0 < beyond_mending == len(attempt.limits) and not attempt.too_late):
                break
            if sum(each.is_feasible for each in found) == self.effort.speeds:
                break
        return sorted(found, key=self._rank)

    def sequences(self, voyage: Voyage) -> Iterator[Stops]:
        tried: set[Stops] = set()
        for stops in sequences(voyage, self.order):
            if stops not in tried:
                tried.add(stops)
                yield stops
            # A late order is always tried at the front too.
            if len(tried) == self.effort.sequences + self.on_time:
                return

    def loaded(self, voyage: Voyage, stops: Stops) -> Voyage:
        loaded = voyage.sailed_as(hurried(voyage, stops))
        if self.order.id not in loaded.cargo:
            loaded.add(self.order)
        return loaded

    def judged(self, voyage: Voyage, *, is_spare: bool = False) -> Attempt:
        """A spare vessel has no other trip."""
        following = None if is_spare else self.draft.neighbours(voyage.trip, voyage.vessel)[1]
        limits = [
            *load_limits(voyage, voyage.vessel, self.order.product),
            *time_limits(voyage, voyage.vessel, following),
        ]
        # The next trip's window may be able to wait.
        could_wait = following is not None and voyage.problem.trips[following.id].may_wait_hours
        if could_wait and [limit.code for limit in limits] == ["next_trip"] and self._fits(voyage):
            limits = []
        return Attempt(voyage, [*self._held(voyage), *limits], self.is_too_late(voyage))

    def is_too_late(self, voyage: Voyage) -> bool:
        return self.on_time and is_late(self.order, voyage.delivery_of(self.order))

    def moves(self, voyage: Voyage, feasible: Iterable[Attempt], saved: float) -> Iterator[Move]:
        """The attempts at other speeds too, since full speed is seldom the cheapest."""
        for attempt in feasible:
            stops = attempt.voyage.itinerary.stops
            for itinerary in dict.fromkeys(paces(voyage, stops, self.order, self.effort.speeds)):
                chain = self.draft.fitted(attempt.voyage.sailed_as(itinerary))
                if chain and not self.is_too_late(chain[0]):
                    yield Move.of(self.draft, self.order, chain, saved)

    def _fits(self, voyage: Voyage) -> bool:
        return voyage.problem is self.draft.problem and self.draft.fitted(voyage) is not None

    def _rank(self, attempt: Attempt) -> tuple[bool, int, float]:
        if attempt.too_late:
            return True, len(attempt.limits), attempt.voyage.delivery_of(self.order)
        return False, len(attempt.limits), any(limit.code == "held" for limit in attempt.limits)

    def _held(self, voyage: Voyage) -> Iterator[Reason]:
        trip, stops, place = voyage.trip, voyage.itinerary.stops, self.order.installation
        if trip.stops_pinned and trip.stops is not None and stops != trip.stops:
            lack = "in that order" if place in trip.stops else f"and not at {place}"
            yield Reason(
                "held", f"trip {trip.id} is pinned to call at {', '.join(trip.stops)}, {lack}", trip.id
            )
        kept = voyage.problem.stop_order.get(trip.id, ())
        if kept and voyage.problem.itineraries_of(trip) != "fixed" and not keeps_order(stops, kept):
            detail = f"trip {trip.id} is frozen, and keeps its stops in the order {', '.join(kept)}"
            yield Reason("held", detail, trip.id)
