"""Runs the twin's world against a real daemon: it sends the daemon events, and sails its plans."""

import json
import threading
import time
import zlib
from collections.abc import Iterator
from typing import Any

from daemon.client import UnreachableError
from daemon.client.connection import Connection
from daemon.client.journal import Journal
from digital_twin.scenario import Scenario
from digital_twin.scenario.fleet import Fleet
from digital_twin.scenario.planner_view import PlannerView
from digital_twin.world import World
from digital_twin.world.dispatcher import WorldReport, as_event
from replanner.errors import InputError
from replanner.model import Allocation, Assignment

_PLAN_TIMEOUT_SECONDS = 300
_POLL_SECONDS = 0.03
_STEP_SECONDS = 0.5


def daemon_configuration(scenario: Scenario, fleet: Fleet) -> dict[str, Any]:
    """The configuration of a daemon that this world can drive."""
    sections = PlannerView(scenario, fleet).settings()
    if not scenario.twin.replications:
        # A study does without validation to save time. A live plan should show its risk.
        sections["twin"].pop("replications", None)
    return sections | {"planning": sections["planning"] | {"clock": "events"}}


class LiveWorld:
    """A world and its dispatcher. Its clock stops at each berth window until a plan reflects every event."""

    orders_liquids = True

    def __init__(
        self,
        scenario: Scenario,
        fleet: Fleet,
        seed: int,
        connection: Connection,
        stop: threading.Event,
        journal: Journal | None = None,
    ) -> None:
        """With a `journal` from an earlier run, it goes on from where that stopped."""
        _check_same_run(connection.plan() is not None, journal)
        if journal:
            journal.begin()
        self._scenario, self._connection, self._stop, self._journal = scenario, connection, stop, journal
        self._unsent: list[bytes] = []
        self._reported = self._checksum = 0
        self.world = World(scenario, fleet, self, seed)

    def run(self, hours: float, hours_per_second: float, unpaced_hours: float = 0.0) -> Iterator[None]:
        """Run to `hours`, yielding after each step. The first `unpaced_hours` run at full speed."""
        hour = 0.0
        while not self._stop.is_set():
            started = time.monotonic()
            self.world.advance(hour)
            if not self._is_replaying:
                self._send()
                yield
            if hour >= hours:
                self._current_plan()
                return
            hour = min(hours, max(unpaced_hours, hour + hours_per_second * _STEP_SECONDS))
            if not self._is_replaying:
                self._stop.wait(started + _STEP_SECONDS - time.monotonic())

    def receive(self, report: WorldReport) -> None:
        self._unsent.append(event := json.dumps(as_event(report, self._scenario.start)).encode())
        self._reported += 1
        self._checksum = zlib.crc32(event, self._checksum)

    def plan(self, now: float) -> Allocation:
        if self._journal and self._is_replaying:
            # The daemon already has these events: a plan is recorded only once it reflects them.
            self._unsent.clear()
            return self._journal.replay(self._checksum)
        self._send()
        document = self._current_plan()
        trips = (trip for trip in document.get("trips", ()) if trip["status"] == "planned")
        plan = {trip["trip"]: Assignment(trip["vessel"], tuple(trip["orders"])) for trip in trips}
        if self._journal and document:
            self._journal.record(self._checksum, plan)
        return plan

    @property
    def _is_replaying(self) -> bool:
        return self._journal is not None and self._journal.is_replaying

    def _send(self) -> None:
        events, self._unsent = self._unsent, []
        if events and not self._stop.is_set() and (rejected := self._connection.send(events).rejected):
            raise InputError(f"the daemon's configuration does not fit the scenario: {rejected[0].reason}")

    def _current_plan(self) -> dict[str, Any]:
        """Wait for a plan that reflects every event sent. It is empty if the run is stopped first."""
        deadline = time.monotonic() + _PLAN_TIMEOUT_SECONDS
        while not self._stop.is_set():
            if (plan := self._connection.plan() or {}).get("events_applied", 0) >= self._reported:
                return plan
            if time.monotonic() > deadline:
                raise UnreachableError(
                    f"no plan for the events sent came in {_PLAN_TIMEOUT_SECONDS} s: is the daemon running?"
                )
            self._stop.wait(_POLL_SECONDS)
        return {}


def _check_same_run(daemon_has_plan: bool, journal: Journal | None) -> None:
    if daemon_has_plan and not (journal and journal.path.exists()):
        raise InputError(
            "the daemon has a plan already: the twin needs one with an empty store and topics, "
            "or the --journal of the run that fed it"
        )
    if journal and journal.is_replaying and not daemon_has_plan:
        raise InputError(f"the daemon has no plan, so {journal.path} is of another: remove it to start anew")
