"""The steps of a replan in one go, as the twin runs them."""

from datetime import datetime, timedelta

from replanner.plan import Plan
from replanner.rolling.events import Event
from replanner.rolling.history import forget_history
from replanner.rolling.outlook import Outlook, look_ahead
from replanner.rolling.published import NOTHING_PUBLISHED
from replanner.rolling.settings import Settings
from replanner.rolling.state import State
from replanner.rolling.steps import Solver, own_events, settle
from replanner.rolling.times import LONG_AGO


class RollingPolicy:
    """The whole loop, for a caller to whom no event can come while it plans."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.state = State()
        self.published = NOTHING_PUBLISHED
        self.raised: list[Event] = []
        """The planner's own events of the last replan."""
        self.outlook: Outlook
        """Of the last replan."""
        self._forgot_at = LONG_AGO

    def hear(self, event: Event) -> None:
        self.state.apply(event)

    def replan(self, now: datetime, solver: Solver) -> Plan:
        self.raised = own_events(self.state, self.settings, self.published, now)
        for event in self.raised:
            self.state.apply(event)
        if now - self._forgot_at >= timedelta(days=1):
            forget_history(self.state, self.settings, now)
            self._forgot_at = now
        outlook = self.outlook = look_ahead(self.state, self.settings, self.published, now)
        plan, self.published = settle(
            solver(outlook.problem, outlook.fallback), outlook, outlook, self.published
        )
        return plan
