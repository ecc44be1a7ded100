"""What a fault has to work with. Each waits for proof that it has struck, then puts back what it broke."""

import random
from collections.abc import Callable
from dataclasses import dataclass

from benchmarks.daemon_process import eventually
from benchmarks.faults.site import Daemon, Site
from benchmarks.faults.traffic import Traffic


@dataclass
class Scene:
    site: Site
    traffic: Traffic
    rng: random.Random
    fills_disk: bool
    """Whether the store is on a small file system of its own."""

    def settled_leader(self) -> Daemon:
        """Once it has stored every acknowledged event, and planned for them. Traffic must be held."""
        count = len(self.traffic.courier.acknowledged)

        def settled() -> Daemon | None:
            status = (leader := self.site.ready_leader()).status()
            return (
                leader if status.get("events_stored", 0) >= count and not status["pending_events"] else None
            )

        return eventually(settled)


Fault = Callable[[Scene], None]
