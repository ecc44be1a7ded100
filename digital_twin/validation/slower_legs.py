"""Keeps a candidate's slow speeds on the last legs of a voyage, where haste protects no order."""

from digital_twin.validation.trials import Trials
from replanner.model import TOLERANCE, Allocation, Draft, Problem, Voyage

TRIPS_FOR_SPEEDS = 100
"""The most trips that are replayed to slow single legs."""


def with_slower_legs(problem: Problem, kept: Allocation, candidate: Allocation, trials: Trials) -> Allocation:
    """Slows one more leg of each voyage in turn, from the leg home backwards, for as long as that pays."""
    draft, limit = Draft(problem, kept), trials.trips_replayed + TRIPS_FOR_SPEEDS
    proposed = {
        trip: Voyage.of(problem, trip, own)
        for trip, own in candidate.items()
        if trip in kept and own != kept[trip] and own.vessel == kept[trip].vessel
    }
    while proposed:
        for trip in list(proposed):
            slower = _with_one_slower_leg(draft.voyages[trip], proposed[trip])
            # Where the vessel's next trip leaves no time, `fitted` hurries it again.
            if slower and (voyages := draft.fitted(slower)) and voyages[0].knots == slower.knots:
                slowed = draft.copy()
                slowed.replace(voyages)
                if (trial := trials.run(kept, after := slowed.allocation(), limit)) is None:
                    return kept
                if trial.pays:
                    kept, draft = after, slowed
                    continue
            del proposed[trip]
    return kept


def _with_one_slower_leg(voyage: Voyage, proposed: Voyage) -> Voyage | None:
    """The last leg that is slower as proposed. Legs pair off from the end, as the stops may differ."""
    knots = list(voyage.knots)
    for leg, slower in zip(reversed(range(len(knots))), reversed(proposed.knots), strict=False):
        if slower < knots[leg] - TOLERANCE:
            knots[leg] = slower
            return voyage.sailed_as(voyage.itinerary._replace(knots=tuple(knots)))
    return None
