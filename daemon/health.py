"""Whether the daemon can do its job, and how far behind it is."""

from dataclasses import dataclass
from typing import Any

from daemon.clock import Clock
from daemon.kafka.reader import Reader
from daemon.ledger import Ledger
from daemon.planning.improver import Improver
from daemon.planning.planner import Planner
from daemon.planning.worker import Worker
from daemon.plans import Plans
from replanner.rolling.times import format_time


@dataclass
class Health:
    clock: Clock
    ledger: Ledger
    plans: Plans
    worker: Worker
    planner: Planner
    improver: Improver
    reader: Reader | None
    stopping: bool = False

    def problems(self) -> list[str]:
        """Why the daemon is not ready; none if it is."""
        reader = self.reader
        checks = {
            "the daemon is stopping": self.stopping,
            "the solver is starting": not self.worker.ready,
            "the last replan failed: see the log": self.planner.failing,
            "Kafka does not answer": reader and not reader.connected,
            "catching up with Kafka": reader and reader.connected and not reader.ready,
        }
        return [problem for problem, holds in checks.items() if holds]

    def status(self) -> dict[str, Any]:
        snapshot, plan, problems = self.ledger.snapshot, self.plans.latest, self.problems()
        now = self.clock(snapshot.state)
        return {
            "now": now and format_time(now),
            "version": plan and plan.version,
            "plan_age_seconds": plan and round(plan.age_seconds, 3),
            "events_stored": snapshot.events_applied,
            "pending_events": len(snapshot.news),
            "behind_seconds": round(snapshot.waited_seconds, 3),
            "improving": self.improver.working,
            "ready": not problems,
            "problems": problems,
        }
