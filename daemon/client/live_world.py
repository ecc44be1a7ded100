"""The twin's world as a daemon's supply base: it reports by events, and sails the daemon's plans."""

import json
import threading
import time
from collections.abc import Iterator
from typing import Any

from daemon.client import UnreachableError
from daemon.client.connection import Connection
from digital_twin.briefing import Briefing
from digital_twin.fleet import Fleet
from digital_twin.reports import Report, as_event
from digital_twin.scenario import Scenario
from digital_twin.world import World
from replanner.allocation import Allocation, Assignment
from replanner.errors import InputError

_PATIENCE_SECONDS = 300
_GLANCE_SECONDS = 0.03
_STEP_SECONDS = 0.5


def daemon_tables(scenario: Scenario, fleet: Fleet) -> dict[str, Any]:
    """The configuration of a daemon that this world can drive."""
    tables = Briefing(scenario, fleet).settings()
    if not scenario.twin.replications:
        # A study does without validation to save time. A live plan should show its risk.
        tables["twin"].pop("replications", None)
    return tables | {"planning": tables["planning"] | {"clock": "events"}}


class LiveWorld:
    """Simulated time stands still at each berth window until a plan reflects all that was reported."""

    orders_liquids = True

    def __init__(
        self, scenario: Scenario, fleet: Fleet, seed: int, connection: Connection, stop: threading.Event
    ) -> None:
        if connection.plan() is not None:
            raise InputError(
                "the daemon has a plan already: the twin needs one with an empty store and topics"
            )
        self._scenario, self._connection, self._stop = scenario, connection, stop
        self._unsent: list[bytes] = []
        self._accepted = 0
        self.world = World(scenario, fleet, self, seed)

    def run(self, hours: float, hours_per_second: float, unpaced_hours: float = 0.0) -> Iterator[None]:
        """Yields after each step. The first `unpaced_hours` pass as quickly as plans can be made."""
        hour = 0.0
        while not self._stop.is_set():
            started = time.monotonic()
            self.world.advance(hour)
            self._send()
            yield
            if hour >= hours:
                self._current_plan()
                return
            hour = min(hours, max(unpaced_hours, hour + hours_per_second * _STEP_SECONDS))
            self._stop.wait(started + _STEP_SECONDS - time.monotonic())

    def hear(self, report: Report) -> None:
        self._unsent.append(json.dumps(as_event(report, self._scenario.start)).encode())

    def plan(self, now: float) -> Allocation:
        self._send()
        trips = (trip for trip in self._current_plan().get("trips", ()) if trip["status"] == "planned")
        return {trip["trip"]: Assignment(trip["vessel"], tuple(trip["orders"])) for trip in trips}

    def _send(self) -> None:
        events, self._unsent = self._unsent, []
        if events and not self._stop.is_set():
            receipt = self._connection.send(events)
            if receipt.rejected:
                reason = receipt.rejected[0].reason
                raise InputError(f"the daemon's configuration does not fit the scenario: {reason}")
            self._accepted += receipt.accepted

    def _current_plan(self) -> dict[str, Any]:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while not self._stop.is_set():
            if (plan := self._connection.plan() or {}).get("events_applied", 0) >= self._accepted:
                return plan
            if time.monotonic() > deadline:
                raise UnreachableError(
                    f"no plan for the events sent came in {_PATIENCE_SECONDS} s: is the daemon running?"
                )
            self._stop.wait(_GLANCE_SECONDS)
        return {}
