"""One round of planning: look, solve, validate, recheck, publish. Only this thread publishes."""

import threading
import time
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from daemon.config import Settings
from daemon.ledger import Ledger
from daemon.planning import tempo
from daemon.planning.documents import document_of, gist
from daemon.planning.lookout import Lookout, View
from daemon.planning.publisher import Mend, Publisher
from daemon.planning.solver import Answer, Solver
from daemon.planning.timer import Timer
from daemon.planning.trigger import Trigger
from daemon.plans import Plans
from replanner import Plan
from replanner.rolling.outlook import Outlook
from replanner.rolling.steps import next_window, settle, worth_publishing

_GLANCE_SECONDS = 0.2


@dataclass
class Planner:
    settings: Settings
    ledger: Ledger
    plans: Plans
    trigger: Trigger
    timer: Timer
    lookout: Lookout
    solver: Solver
    publisher: Publisher
    settled: View | None = field(default=None, init=False)
    """What the last round worked on, while no other is under way."""
    failing: bool = field(default=False, init=False)
    """Whether the last round ended in an error."""
    _turn_began: float | None = field(default=None, init=False)
    _proposal: tuple[Plan, Outlook] | None = field(default=None, init=False)
    _started_over: bool = field(default=False, init=False)
    _pruned_at: datetime | None = field(default=None, init=False)

    @property
    def busy_seconds(self) -> float:
        """How long the round under way has run; 0 between rounds."""
        began = self._turn_began
        return 0.0 if began is None else time.monotonic() - began

    def run(self, stopping: threading.Event) -> None:
        self.timer.ring()
        while not (stopping.is_set() or self.solver.worker.warmed(_GLANCE_SECONDS)):
            continue
        while not stopping.is_set():
            if not self.trigger.wait(_GLANCE_SECONDS):
                self.solver.worker.warmed(0)
                continue
            self._turn_began = time.monotonic()
            try:
                self._take_turn()
            except Exception:
                self.failing = True
                raise
            finally:
                self._turn_began = None
            self.failing = False

    def propose(self, plan: Plan, outlook: Outlook) -> None:
        """Offer a better plan for the next round. It goes through the same checks as any other."""
        self._proposal = plan, outlook
        self.timer.ring()

    def mend(self, mend: Mend) -> None:
        """Have the next round publish, whether or not its plan differs."""
        self.publisher.mend = mend
        self.timer.ring()

    def _take_turn(self) -> None:
        if not (self.timer.has_rung() | bool(self.ledger.snapshot.news)):
            return
        before, self.settled = self.settled, None
        if (view := self.lookout.view()) is None:
            return
        if view.snapshot.news or self._has_cause(view, before):
            view = self._plan(view)
            self._prune(view.outlook.now)
            self.timer.ring_at(None if view.held else next_window(view.outlook))
        self.settled = view
        if self.ledger.snapshot.news:
            self.trigger.request()

    def _has_cause(self, view: View, before: View | None) -> bool:
        """Whether a round with no new event could end otherwise than the last."""
        time_moved = before is None or before.outlook.now != view.outlook.now
        return time_moved or self._proposal is not None or self._stands_in() or self.publisher.owes_mend

    def _stands_in(self) -> bool:
        """Whether the current plan went out for want of one from the solver."""
        return bool(self.plans.latest and self.plans.latest.document["fallback"])

    def _plan(self, solved: View) -> View:
        outlook, prompted = solved.outlook, bool(solved.snapshot.news)
        answer = self._candidate(solved)
        if self._should_start_over(solved):
            self._started_over = prompted
            return solved
        self._started_over = False
        if not prompted and not worth_publishing(outlook, answer.plan):
            answer = answer._replace(plan=outlook.fallback)
        answer = self.solver.validate(outlook, answer, outlook.fallback)
        latest = self.lookout.renewed(solved)
        self._recheck_and_publish(answer, solved, latest)
        return latest

    def _candidate(self, view: View) -> Answer:
        proposal, self._proposal = self._proposal, None
        if proposal is not None and not view.snapshot.news:
            plan, _ = settle(*proposal, view.outlook, self.plans.published)
            return Answer(plan)
        seconds, least = (
            tempo.time_limit_seconds(view, self.settings),
            tempo.least_seconds(view, self.settings),
        )
        started = time.monotonic()

        def should_stop() -> bool:
            others_wait = self.ledger.snapshot.sequence > view.snapshot.sequence
            has_had_its_share = least < seconds and time.monotonic() - started > least
            return (others_wait and has_had_its_share) or self._should_start_over(view)

        return self.solver.solve(view.outlook, seconds, self.plans.version, should_stop)

    def _should_start_over(self, view: View) -> bool:
        """Never twice running, so that plans keep coming however long a flood lasts."""
        may = not (self._started_over or view.in_burst)
        return may and tempo.is_superseded(view, self.ledger.snapshot)

    def _recheck_and_publish(self, answer: Answer, solved: View, latest: View) -> None:
        previous, current = self.publisher.previous, self.plans.latest
        plan, published = settle(answer.plan, solved.outlook, latest.outlook, previous)
        if answer.risk and (latest is not solved or plan.allocation != answer.plan.allocation):
            answer = self.solver.validate(latest.outlook, answer._replace(plan=plan), plan)
        document = document_of(answer._replace(plan=plan), solved, latest, previous)
        if answer.failure and not self._stands_in():
            # One more try at once. A solver that keeps failing is then tried at each event and interval.
            self.timer.ring()
        is_due = solved.snapshot.news or self.publisher.owes_mend
        if is_due or current is None or gist(document) != gist(current.document):
            self.publisher.publish(document, published, solved.snapshot)

    def _prune(self, now: datetime) -> None:
        """Not while events wait unread, for they may be about what would be forgotten."""
        is_due = self._pruned_at is None or now - self._pruned_at > timedelta(days=1)
        if is_due and not self.lookout.behind:
            self.ledger.forget_history(self.settings, now)
            self._pruned_at = now
