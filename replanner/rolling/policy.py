"""Round after round in one process, as the twin and `replay` run them."""

from datetime import datetime

from replanner.events import Event
from replanner.model import Plan
from replanner.rolling.published import NOTHING_PUBLISHED
from replanner.rolling.replan import finish_round, prepare_round
from replanner.rolling.replan_input import ReplanInput
from replanner.rolling.solver_input import Solver
from replanner.settings import Settings
from replanner.state import State, forget_history


class RollingPolicy:
    """Keeps the state and the published plan between rounds. No event can come during a round."""

    def __init__(self, settings: Settings, state: State | None = None) -> None:
        self.settings = settings
        self.state = state or State()
        self.published = NOTHING_PUBLISHED
        self.prepared: ReplanInput
        """The input of the last round."""
        self._planned_revision: int | None = None

    def apply(self, event: Event) -> None:
        self.state.apply(event)

    def replan(self, now: datetime, solver: Solver) -> Plan:
        prepared = prepare_round(self.state, self.settings, self.published, now)
        for event in prepared.own_events:
            self.state.apply(event)
        prompted = prepared.revision != self._planned_revision
        finished = finish_round(solver(prepared.solver_input), prepared, prepared, prompted=prompted)
        self.prepared, self.published = prepared, finished.published
        self._planned_revision = prepared.revision
        if finished.forgets:
            forget_history(self.state, self.settings, now)
        return finished.plan
