"""How a budget is divided: the temperatures and efforts of each round.

The figures here and in the kernels were tuned on a dozen of the public instances together.
"""

from typing import NamedTuple

from replanner.search.tables import Regime

HOT, MILD, COLD = 1.5, 0.3, 0.04
"""Which trips sail, and after which, settles above MILD. Which vessel suits a trip settles below it."""
HOT_SHARE = 0.35
USUAL_STEPS_PER_PAIR = 4_000
"""For each pair of a trip and a vessel. With more, a vessel move can be judged with more care."""
STEPS_PER_PAIR_IN_A_CYCLE = 60_000
"""Beyond this, a fresh descent that remembers the cargoes of the last one gains more than a slower one."""
LEAST_STEPS_PER_TRIP_TO_REHEAT = 15_000
POLISHING_ROUNDS = 3
POLISHING_SHARE = 0.12
MOST_REFINING_STEPS = 10_000.0


class Round(NamedTuple):
    share: float
    """Of the budget."""
    regime: Regime
    last_temperature: float

    def regime_after(self, done: float) -> Regime:
        first = self.regime.temperature
        return self.regime._replace(temperature=first * (self.last_temperature / first) ** done)


def plan_rounds(steps_per_trip: float, vessels: int, warm: bool) -> list[Round]:
    """A `warm` search first mends the plan that it was given, which a hot round would lose sight of."""
    steps_per_pair = steps_per_trip / vessels
    cold = _regime(steps_per_pair / USUAL_STEPS_PER_PAIR)
    reheats = not warm or steps_per_trip > LEAST_STEPS_PER_TRIP_TO_REHEAT
    mending = [Round(0.25 if reheats else 0.5, cold._replace(polishing=0.3), COLD / 2)] if warm else []
    cycles = 1 + int(steps_per_pair / STEPS_PER_PAIR_IN_A_CYCLE)
    share = (1 - POLISHING_SHARE - sum(round_.share for round_ in mending)) / cycles
    cycle = [
        Round(HOT_SHARE * share, cold._replace(temperature=HOT if reheats else MILD), MILD),
        Round((1 - HOT_SHARE) * share, cold._replace(temperature=MILD), COLD),
    ]
    share = POLISHING_SHARE / POLISHING_ROUNDS
    steps = min(MOST_REFINING_STEPS, steps_per_trip * share)
    polishing = Round(share, cold._replace(polishing=1.0, polishing_steps_per_trip=steps), COLD)
    return mending + cycle * cycles + [polishing] * POLISHING_ROUNDS


def _regime(plenty: float) -> Regime:
    return Regime(
        temperature=COLD,
        polishing=0.15,
        polishing_steps_per_trip=min(MOST_REFINING_STEPS, 30 + 70 * plenty),
        hope=min(1.4, max(0.15, 0.2 * plenty**0.4)),
        most_trial_steps=min(MOST_REFINING_STEPS, 150 + 650 * plenty),
    )
