"""Divides a budget into phases, each with its own temperatures and mix of moves."""

from typing import NamedTuple

import numpy as np

from replanner.solvers.compiling.records import NONE
from replanner.solvers.voyages.kernels.state import Chain, MoveSettings

P = {}


class Phase(NamedTuple):
    begins: float
    ends: float
    """These two are shares of the budget."""
    settings: MoveSettings
    last_temperature: float
    from_best: bool
    """Whether each chain starts from the best plan of all, and not from where it is."""
    collected_within: float

    def settings_after(self, done: float) -> MoveSettings:
        """The settings once the share `done` of the phase has passed. Cooling is geometric."""
        first = self.settings.temperature
        return self.settings._replace(temperature=first * (self.last_temperature / first) ** done)


def plan_phases(chain: Chain, steps: float, is_warm: bool, polishing: bool) -> list[Phase]:
    orders, trips = np.asarray(chain.problem.orders), np.asarray(chain.best.trips)
    call = max(
        1e-9,
        trips["running"][trips["vessel"] != NONE].sum()
        / max(1, trips["calls"][trips["vessel"] != NONE].sum()),
    )
    worth = float(np.median(orders["unplanned_penalty"]))
    scale = worth if P.get("w") else call
    settings = MoveSettings(P.get("hot", 1.0) * scale)._replace(
        **{k: float(v) for k, v in P.items() if k in MoveSettings._fields}
    )
    if polishing:
        return [
            Phase(
                0,
                1,
                settings._replace(temperature=P.get("cold", 0.02) * scale),
                P.get("cold", 0.02) * scale / 2,
                True,
                0,
            )
        ]
    cycles = int(P.get("cycles", 1))
    return [
        Phase(
            n / cycles,
            (n + 1) / cycles,
            settings,
            P.get("cold", 0.02) * scale,
            bool(P.get("fb")),
            P.get("within", 1) * scale,
        )
        for n in range(cycles)
    ]
