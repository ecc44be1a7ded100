"""How a budget is divided: the temperatures and efforts of each round.

The figures here and in the kernels were tuned on a dozen of the public instances together.
"""

from typing import NamedTuple

from replanner.search.tables import Regime

HOT, MILD, COLD = 2.0, 0.4, 0.08
USUAL_STEPS_PER_TRIP = 30_000
STEPS_PER_TRIP_IN_A_CYCLE = 1_000_000
"""Beyond this, a fresh descent that remembers the cargoes of the last one gains more than a slower one."""
POLISHING_ROUNDS = 3
POLISHING_SHARE = 0.12
MOST_POLISHING_STEPS = 10_000.0


class Round(NamedTuple):
    share: float
    """Of the budget."""
    regime: Regime
    last_temperature: float

    def regime_after(self, done: float) -> Regime:
        first = self.regime.temperature
        return self.regime._replace(temperature=first * (self.last_temperature / first) ** done)


def plan_rounds(steps_per_trip: float, warm: bool) -> list[Round]:
    """A `warm` search first mends the plan that it was given, which a hot round would lose sight of."""
    plenty = steps_per_trip / USUAL_STEPS_PER_TRIP
    regime = Regime(
        temperature=COLD,
        polishing=0.15,
        polishing_steps_per_trip=min(MOST_POLISHING_STEPS, 20 + steps_per_trip / 300),
        hope=min(1.4, max(0.15, 0.3 * plenty**0.4)),
        most_trial_steps=min(MOST_POLISHING_STEPS, 50 + steps_per_trip / 50),
    )
    mending = [Round(0.25 if plenty > 0.5 else 0.5, regime._replace(polishing=0.3), COLD / 4)] if warm else []
    cycles = 1 + int(steps_per_trip / STEPS_PER_TRIP_IN_A_CYCLE)
    share = (1 - POLISHING_SHARE - sum(round_.share for round_ in mending)) / cycles
    cycle = [
        Round(0.55 * share, regime._replace(temperature=HOT if plenty > 0.5 or not warm else MILD), MILD),
        Round(0.45 * share, regime._replace(temperature=MILD), COLD),
    ]
    steps = min(MOST_POLISHING_STEPS, steps_per_trip * POLISHING_SHARE / POLISHING_ROUNDS)
    polishing = regime._replace(polishing=1.0, polishing_steps_per_trip=steps)
    return (
        mending
        + cycle * cycles
        + [Round(POLISHING_SHARE / POLISHING_ROUNDS, polishing, COLD)] * POLISHING_ROUNDS
    )
