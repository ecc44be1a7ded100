"""Whether the daemon can do its job, and how far behind it is."""

from dataclasses import dataclass
from typing import Literal

from typing_extensions import TypedDict

from daemon.config import PlanningSettings, Settings
from daemon.kafka.reader import Reader
from daemon.kafka.relay import Relay
from daemon.leader.election import Leadership
from daemon.leader.services import LeaderServices
from daemon.planning.status import PlannerStatus
from daemon.planning.worker import Worker
from daemon.runtime.clock import Clock
from daemon.state import PublishedPlans
from daemon.store import Store
from replanner.reports import Timestamp
from replanner.times import format_time

Check = Literal["stopping", "store", "standby", "solver", "planner", "kafka", "reader", "relay"]

STUCK_SECONDS = 60.0
"""How long a part may go without progress before it counts as stuck."""


class Readiness(TypedDict):
    ready: bool
    problems: list[str]
    """Why the daemon is not ready."""


class Status(Readiness):
    """The daemon's clock, and how far its plan is behind. A standby does not know of the events."""

    role: Literal["leader", "standby"]
    epoch: int
    """The number of the newest lease that this daemon has seen; 0 before any."""
    leader: str | None
    """Its host and process id. Null while none is known."""
    now: Timestamp | None
    """With the events clock, null before the first event."""
    version: int | None
    """Of the current plan. Null before the first."""
    plan_age_seconds: float | None
    events_stored: int | None
    """Distinct accepted events. A plan has taken them in once its `events_applied` has reached this."""
    pending_events: int | None
    """Stored events that no plan reflects yet."""
    behind_seconds: float | None
    """How long the oldest of those has waited."""
    improving: bool
    """Whether idle improvement is running."""


@dataclass
class Health:
    settings: Settings
    clock: Clock
    plans: PublishedPlans
    leadership: Leadership
    stopping: bool = False

    @property
    def worker(self) -> Worker:
        return self.leadership.worker

    def problems(self) -> list[str]:
        """Why the daemon is not ready; none if it is."""
        return list(self.failing_checks().values())

    def failing_checks(self) -> dict[Check, str]:
        """Each failing check with its problem. It reads memory alone, as the store or Kafka may hang."""
        leadership, leader = self.leadership, self.leadership.leading
        problems: dict[Check, str | None] = {
            "stopping": "the daemon is stopping" if self.stopping else None,
            "store": leadership.store_problem,
            "standby": leadership.standby_problem,
            "solver": None if self.worker.ready else "the solver is starting",
        }
        if leader:
            problems["planner"] = _planner_problem(leader.planner.status, self.settings.planning)
            problems |= _kafka_problems(leader)
        return {check: problem for check, problem in problems.items() if problem}

    def status(self) -> Status:
        leader, plan, problems = self.leadership.leading, self.plans.latest, self.problems()
        snapshot = leader.event_log.snapshot if leader else None
        now = self.clock(snapshot.state) if snapshot else None
        return {
            "role": self.leadership.role,
            "epoch": self.leadership.epoch,
            "leader": self.leadership.leader,
            "now": format_time(now) if now else None,
            "version": plan.version if plan else None,
            "plan_age_seconds": round(plan.age_seconds, 3) if plan else None,
            "events_stored": snapshot.events_applied if snapshot else None,
            "pending_events": len(snapshot.pending_events) if snapshot else None,
            "behind_seconds": round(snapshot.waited_seconds, 3) if snapshot else None,
            "improving": bool(leader and leader.improver.working),
            "ready": not problems,
            "problems": problems,
        }


def _planner_problem(planner: PlannerStatus, planning: PlanningSettings) -> str | None:
    if planner.last_round_failed:
        return "the last replan failed: see the log"
    if (seconds := planner.busy_seconds) > _longest_round_seconds(planning):
        return f"the planner has been stuck in one round for {seconds:.0f} s"
    return None


def _longest_round_seconds(planning: PlanningSettings) -> float:
    """A round waits for its worker up to four times, and each wait may overrun."""
    return STUCK_SECONDS + planning.time_limit_seconds + 4 * planning.overrun_seconds


def _kafka_problems(leader: LeaderServices) -> dict[Check, str | None]:
    if leader.reader is None or leader.relay is None:
        return {}
    if not leader.reader.connected:
        return {"kafka": "Kafka does not answer"}
    return {"reader": _reader_problem(leader.reader), "relay": _relay_problem(leader.relay, leader.store)}


def _reader_problem(reader: Reader) -> str | None:
    if not reader.ready:
        return "catching up with Kafka"
    if (seconds := reader.unread_seconds) > STUCK_SECONDS:
        return f"far behind Kafka, which was last read to its end {seconds:.0f} s ago"
    return None


def _relay_problem(relay: Relay, store: Store) -> str | None:
    if (seconds := store.outbox_stalled_seconds) > STUCK_SECONDS:
        return f"messages wait for Kafka, and none has been sent for {seconds:.0f} s"
    return None if relay.connected else "not yet sending to Kafka"
