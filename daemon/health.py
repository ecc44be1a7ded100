"""Whether the daemon can do its job, and how far behind it is."""

from dataclasses import dataclass
from typing import Literal

from daemon.clock import Clock
from daemon.config import Settings
from daemon.config.planning import PlanningSettings
from daemon.kafka.reader import Reader
from daemon.kafka.relay import Relay
from daemon.leadership import Leadership
from daemon.planning.planner import Planner
from daemon.planning.worker import Worker
from daemon.plans import Plans
from daemon.shapes import Status
from daemon.store.store import Store
from daemon.term import Term
from replanner.rolling.times import format_time

Check = Literal["stopping", "store", "standby", "solver", "planner", "kafka", "reader", "relay"]

PATIENCE_SECONDS = 60.0
"""How long a part may go without progress before it counts as stuck."""


@dataclass
class Health:
    settings: Settings
    clock: Clock
    plans: Plans
    leadership: Leadership
    stopping: bool = False

    @property
    def worker(self) -> Worker:
        return self.leadership.worker

    def problems(self) -> list[str]:
        """Why the daemon is not ready; none if it is."""
        return list(self.failing_checks().values())

    def failing_checks(self) -> dict[Check, str]:
        """From memory alone, so that the answer comes at once when the store or Kafka hangs."""
        leadership, term = self.leadership, self.leadership.term
        problems: dict[Check, str | None] = {
            "stopping": "the daemon is stopping" if self.stopping else None,
            "store": leadership.store_problem,
            "standby": leadership.standby_problem,
            "solver": None if self.worker.ready else "the solver is starting",
        }
        if term:
            problems["planner"] = _planner_problem(term.planner, self.settings.planning)
            problems |= _kafka_problems(term)
        return {check: problem for check, problem in problems.items() if problem}

    def status(self) -> Status:
        term, plan, problems = self.leadership.term, self.plans.latest, self.problems()
        snapshot = term.ledger.snapshot if term else None
        now = self.clock(snapshot.state) if snapshot else None
        return {
            "role": self.leadership.role,
            "epoch": self.leadership.epoch,
            "leader": self.leadership.leader,
            "now": format_time(now) if now else None,
            "version": plan.version if plan else None,
            "plan_age_seconds": round(plan.age_seconds, 3) if plan else None,
            "events_stored": snapshot.events_applied if snapshot else None,
            "pending_events": len(snapshot.news) if snapshot else None,
            "behind_seconds": round(snapshot.waited_seconds, 3) if snapshot else None,
            "improving": bool(term and term.improver.working),
            "ready": not problems,
            "problems": problems,
        }


def _planner_problem(planner: Planner, planning: PlanningSettings) -> str | None:
    if planner.failing:
        return "the last replan failed: see the log"
    if (seconds := planner.busy_seconds) > _longest_round_seconds(planning):
        return f"the planner has been stuck in one round for {seconds:.0f} s"
    return None


def _longest_round_seconds(planning: PlanningSettings) -> float:
    """A round waits for its worker up to four times, and each wait may overrun."""
    return PATIENCE_SECONDS + planning.time_limit_seconds + 4 * planning.overrun_seconds


def _kafka_problems(term: Term) -> dict[Check, str | None]:
    if term.reader is None or term.relay is None:
        return {}
    if not term.reader.connected:
        return {"kafka": "Kafka does not answer"}
    return {"reader": _reader_problem(term.reader), "relay": _relay_problem(term.relay, term.store)}


def _reader_problem(reader: Reader) -> str | None:
    if not reader.ready:
        return "catching up with Kafka"
    if (seconds := reader.unread_seconds) > PATIENCE_SECONDS:
        return f"far behind Kafka, which was last read to its end {seconds:.0f} s ago"
    return None


def _relay_problem(relay: Relay, store: Store) -> str | None:
    if (seconds := store.outbox_stalled_seconds) > PATIENCE_SECONDS:
        return f"messages wait for Kafka, and none has been sent for {seconds:.0f} s"
    return None if relay.connected else "not yet sending to Kafka"
