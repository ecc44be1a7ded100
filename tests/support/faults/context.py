"""What a fault is given to work with.

Each fault waits for proof that it has taken effect, and then restores what it broke.
"""

import random
from collections.abc import Callable
from dataclasses import dataclass

from tests.support.daemon_process import eventually
from tests.support.faults.deployment import Daemon, Deployment
from tests.support.faults.traffic import Traffic


@dataclass
class FaultContext:
    deployment: Deployment
    traffic: Traffic
    rng: random.Random
    fills_disk: bool
    """Whether the store is on a small file system of its own."""

    def caught_up_leader(self) -> Daemon:
        """The leader, once it has stored and planned every acknowledged event. Traffic must be paused."""
        count = len(self.traffic.sender.acknowledged)

        def caught_up() -> Daemon | None:
            status = (leader := self.deployment.ready_leader()).status()
            return (
                leader if status.get("events_stored", 0) >= count and not status["pending_events"] else None
            )

        return eventually(caught_up)


Fault = Callable[[FaultContext], None]
