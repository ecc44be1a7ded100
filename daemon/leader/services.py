"""The parts that a daemon has only while it leads. They are made anew from the store each time."""

from dataclasses import dataclass

from daemon.ingest.intake import Intake
from daemon.kafka.reader import Reader
from daemon.kafka.relay import Relay
from daemon.planning.improver import Improver
from daemon.planning.planner import Planner
from daemon.planning.what_if import WhatIfs
from daemon.state import EventLog, Queries
from daemon.store import Store


@dataclass(frozen=True)
class LeaderServices:
    store: Store
    """Each of its writes checks the lease's epoch."""
    event_log: EventLog
    intake: Intake
    queries: Queries
    what_ifs: WhatIfs
    planner: Planner
    improver: Improver
    reader: Reader | None
    relay: Relay | None
