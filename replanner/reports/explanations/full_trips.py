"""A short cut for the commonest case in a large plan: an unplanned order, and a trip with no room for it."""

import math

from replanner.model import Order, Voyage
from replanner.reports.explanations.indexed_draft import IndexedDraft
from replanner.reports.explanations.limits import limits_in_port, load_limits, time_limits
from replanner.reports.explanations.reason import Reason
from replanner.reports.explanations.variants import hurried


class FullTrips:
    """It works out fewest voyages if it is asked about the largest orders first."""

    def __init__(self, draft: IndexedDraft) -> None:
        self._draft = draft
        self._hurried: dict[str, Voyage] = {}
        self._had_time: dict[tuple[str, str], list[tuple[float, float]]] = {}
        """By trip and stop: hours of loading, and of work there, with which the vessel was back in time."""

    def limits(self, order: Order, voyage: Voyage) -> list[Reason]:
        """The hold, the berth window or both, if it is full. Empty if the order needs a proper trial."""
        if order.backload or order.installation not in voyage.handling_hours:
            return []
        if (trip := voyage.trip.id) not in self._hurried:
            self._hurried[trip] = voyage.sailed_as(hurried(voyage, voyage.itinerary.stops))
        loaded = self._hurried[trip]
        loaded.add(order)
        limits = list(load_limits(loaded, voyage.vessel, order.product))
        may_be_mended = len(limits) > limits_in_port(loaded, order.product)
        if may_be_mended or (len(limits) == 1 and not self._has_time(loaded, order.installation)):
            limits = []
        loaded.remove(order)
        return limits

    def _has_time(self, voyage: Voyage, stop: str) -> bool:
        """Less work never makes a voyage later, so a larger order that had time speaks for a smaller one."""
        trip, vessel = voyage.trip, voyage.vessel
        loading, work = voyage.loading_hours(), voyage.handling_hours[stop]
        known = self._had_time.setdefault((trip.id, stop), [])
        if any(loading <= port and work <= offshore for port, offshore in known):
            return True
        if self._draft.due_back(trip, vessel) < math.inf:
            timed = self._draft.timed(voyage, hurried=True)
            if any(time_limits(timed, vessel, self._draft.neighbours(trip, vessel)[1])):
                return False
        known.append((loading, work))
        return True
