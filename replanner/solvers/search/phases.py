"""Divides a budget into phases, each with its own temperatures and effort.

The figures here and in the kernels were tuned on a dozen of the public instances together.
"""

from typing import NamedTuple

from replanner.solvers.search.vessels.state import SearchSettings

HOT, MILD, COLD = 1.5, 0.3, 0.04
"""Temperatures, in typical gains. Which trips sail settles above MILD, and their vessels below it."""
HOT_SHARE = 0.35
USUAL_STEPS_PER_PAIR = 4_000
"""The usual budget for each pair of a trip and a vessel. With more, a vessel move gets a longer trial."""
STEPS_PER_PAIR_IN_A_CYCLE = 60_000
"""The most steps for one cooling. Beyond this, cooling again gains more than cooling more slowly."""
LEAST_STEPS_PER_TRIP_TO_REHEAT = 15_000
POLISHING_PHASES = 3
POLISHING_SHARE = 0.12
MOST_REFINING_STEPS = 10_000.0


class Phase(NamedTuple):
    share: float
    """The share of the budget that it takes."""
    settings: SearchSettings
    last_temperature: float

    def settings_after(self, done: float) -> SearchSettings:
        """The settings once the share `done` of the phase has passed. Cooling is geometric."""
        first = self.settings.temperature
        return self.settings._replace(temperature=first * (self.last_temperature / first) ** done)


def plan_phases(steps_per_trip: float, vessels: int, warm: bool) -> list[Phase]:
    """The phases in order. A `warm` search first improves its start while cold, since heat would undo it."""
    steps_per_pair = steps_per_trip / vessels
    cold = _settings(steps_per_pair / USUAL_STEPS_PER_PAIR)
    reheats = not warm or steps_per_trip > LEAST_STEPS_PER_TRIP_TO_REHEAT
    first = [Phase(0.25 if reheats else 0.5, cold._replace(polishing_share=0.3), COLD / 2)] if warm else []
    cycles = 1 + int(steps_per_pair / STEPS_PER_PAIR_IN_A_CYCLE)
    share = (1 - POLISHING_SHARE - sum(phase.share for phase in first)) / cycles
    cycle = [
        Phase(HOT_SHARE * share, cold._replace(temperature=HOT if reheats else MILD), MILD),
        Phase((1 - HOT_SHARE) * share, cold._replace(temperature=MILD), COLD),
    ]
    share = POLISHING_SHARE / POLISHING_PHASES
    steps = min(MOST_REFINING_STEPS, steps_per_trip * share)
    polishing = Phase(share, cold._replace(polishing_share=1.0, polishing_steps_per_trip=steps), COLD)
    return first + cycle * cycles + [polishing] * POLISHING_PHASES


def _settings(relative_budget: float) -> SearchSettings:
    """The settings of a cold phase, for a budget that is this multiple of the usual one."""
    return SearchSettings(
        temperature=COLD,
        polishing_share=0.15,
        polishing_steps_per_trip=min(MOST_REFINING_STEPS, 30 + 70 * relative_budget),
        expected_saving=min(1.4, max(0.15, 0.2 * relative_budget**0.4)),
        most_trial_steps=min(MOST_REFINING_STEPS, 150 + 650 * relative_budget),
    )
