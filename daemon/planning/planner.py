"""The planner's thread, which runs one round at a time. No other thread publishes a plan."""

import threading
from dataclasses import dataclass, field

from daemon.config import Settings
from daemon.planning.problem_builder import ProblemBuilder, RoundInput
from daemon.planning.publisher import Publisher, Republish
from daemon.planning.solve_budget import SolveBudget
from daemon.planning.solver import Answer, WorkerSolver
from daemon.planning.status import PlannerStatus
from daemon.planning.timer import Timer
from daemon.planning.trigger import RoundReason, Trigger
from daemon.state import EventLog, PublishedPlans
from digital_twin.validation.aboard import chances_aboard
from replanner import Plan
from replanner.reports.live import PublishedPlan, daemon_document
from replanner.rolling import finish_round, recheck_plan

_POLL_SECONDS = 0.2


@dataclass(frozen=True)
class Planner:
    settings: Settings
    event_log: EventLog
    plans: PublishedPlans
    trigger: Trigger
    timer: Timer
    problem_builder: ProblemBuilder
    solver: WorkerSolver
    publisher: Publisher
    status: PlannerStatus = field(default_factory=PlannerStatus)

    def run(self, stopping: threading.Event) -> None:
        self.timer.ring()
        self._wait_for_worker(stopping)
        while not stopping.is_set():
            if (reason := self.trigger.wait(_POLL_SECONDS)) is None:
                self.solver.worker.wait_until_ready(0)
                self.timer.ring_if_clock_jumped()
            elif reason != RoundReason() or self.event_log.snapshot.pending_events:
                with self.status.during_round() as last:
                    self.status.last_input = self._run_round(reason, last)
                if self.status.last_input is None:
                    self._wait_for_worker(stopping)
                if self.event_log.snapshot.pending_events:
                    self.trigger.request()

    def request_republish(self, republish: Republish) -> None:
        self.publisher.republish = republish
        self.trigger.request(RoundReason(republish=True))

    def _wait_for_worker(self, stopping: threading.Event) -> None:
        """Outside any round, since compiling may take longer than a round is allowed."""
        while not (stopping.is_set() or self.solver.worker.wait_until_ready(_POLL_SECONDS)):
            continue

    def _run_round(self, reason: RoundReason, last: RoundInput | None) -> RoundInput | None:
        """Returns the latest input that it built; None before any event, or if the worker must compile."""
        # 1. Prepare the problem.
        solved = self.problem_builder.build()
        if solved is None or not self._could_differ(reason, solved, last):
            return solved
        if self.solver.needs_warming_up(solved.prepared.problem):
            self.trigger.request(reason)
            return None
        # 2. Solve and validate, unless so much has come meanwhile that it is better to start again.
        if (answer := self._candidate(reason, solved)) is None:
            self.trigger.request(RoundReason(restarted=solved.prompted))
            return solved
        if answer.failure and not self.plans.is_fallback:
            # One more try at once. A solver that keeps failing is then tried at each event and interval.
            self.timer.ring()
        # 3. Check the plan against what has come meanwhile.
        latest = self.problem_builder.rebuilt(solved)
        finished = finish_round(answer.plan, solved.prepared, latest.prepared, prompted=solved.prompted)
        answer = self._answer_for(finished.plan, answer, solved, latest)
        # 4. Publish it.
        document = _document(answer, solved, latest)
        if risk := document["risk"]:
            aboard = chances_aboard(latest.prepared.situation, self.settings.twin)
            document["risk"] = risk | {"on_time_chance": risk["on_time_chance"] | aboard}
        if solved.prompted or self.publisher.is_needed(document):
            self.publisher.publish(document, finished.published, solved.snapshot)
        # 5. Forget old history, but not while unread events could still be about it.
        if finished.forgets and not self.problem_builder.is_behind:
            self.event_log.forget_history(self.settings, latest.prepared.now)
        next_start = latest.prepared.first_start(self.plans.published.allocation)
        self.timer.ring_at(None if latest.clock_held else next_start)
        return latest

    def _could_differ(self, reason: RoundReason, built: RoundInput, last: RoundInput | None) -> bool:
        """Whether this round could end otherwise than the last."""
        time_moved = last is None or last.prepared.now != built.prepared.now
        is_asked = reason.proposal is not None or reason.republish
        return built.prompted or time_moved or is_asked or self.plans.is_fallback

    def _candidate(self, reason: RoundReason, built: RoundInput) -> Answer | None:
        prepared = built.prepared
        if reason.proposal and not built.prompted:
            proposed = recheck_plan(reason.proposal.plan, reason.proposal.prepared, prepared)
            return self.solver.validate(prepared.problem, Answer(proposed), prepared.fallback)
        budget = SolveBudget(built, self.settings, self.event_log, may_restart=not reason.restarted)
        return self.solver.solve_and_validate(prepared.solver_input, budget)

    def _answer_for(self, plan: Plan, answer: Answer, solved: RoundInput, latest: RoundInput) -> Answer:
        """`answer` with the final plan, whose risk is estimated again if the plan or its problem changed."""
        if not answer.risk or (latest is solved and plan.allocation == answer.plan.allocation):
            return answer._replace(plan=plan)
        return self.solver.validate(latest.prepared.problem, answer._replace(plan=plan), plan)


def _document(answer: Answer, solved: RoundInput, latest: RoundInput) -> PublishedPlan:
    # Whoever waits for a count gets a plan that was solved, not just repaired, for those events.
    events_applied = solved.snapshot.events_applied
    prompts = [pending.event for pending in latest.snapshot.pending_events]
    return daemon_document(latest.prepared, answer.plan, events_applied, prompts, answer.risk, answer.failure)
