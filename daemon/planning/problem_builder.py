"""Builds a round's input from the event log, once the planner's own events for it are stored."""

from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from typing import NamedTuple

import structlog

from daemon.config import Settings
from daemon.planning.cpu_throttle import CpuThrottle
from daemon.runtime.clock import Clock
from daemon.runtime.metrics import Metrics
from daemon.state import EventLog, PublishedPlans, Snapshot, Upstream
from replanner.rolling import Published, ReplanInput, own_events, prepare_round

log = structlog.get_logger(__name__)

_CATCH_UP_SECONDS = 5.0
_BURST_MESSAGES = 1000


class RoundInput(NamedTuple):
    snapshot: Snapshot
    prepared: ReplanInput
    clock_held: bool
    """Whether its time is that of the last plan, because reports may be waiting unread."""
    in_burst: bool
    """Whether events were coming faster than they could be read, so that another plan is sure to follow."""

    @property
    def prompted(self) -> bool:
        """Whether it has events that no plan reflects yet."""
        return bool(self.snapshot.pending_events)


@dataclass
class ProblemBuilder:
    settings: Settings
    clock: Clock
    event_log: EventLog
    plans: PublishedPlans
    metrics: Metrics
    upstream: Upstream | None
    _throttle: CpuThrottle = field(default_factory=CpuThrottle, init=False)

    @property
    def is_behind(self) -> bool:
        return self.upstream is not None and self.upstream.behind

    def build(self) -> RoundInput | None:
        """None before the first event. It first gives the reader a while to catch up with Kafka."""
        in_burst = False
        if self.upstream and self.upstream.behind:
            wait_seconds = self.settings.planning.max_wait_seconds - self.event_log.snapshot.waited_seconds
            caught_up = self.upstream.catch_up(max(wait_seconds, self._throttle.rest_seconds()))
            in_burst = not caught_up and self.upstream.lag >= _BURST_MESSAGES
        self._throttle.begin()
        return self._build(in_burst)

    def rebuilt(self, built: RoundInput) -> RoundInput:
        """`built` itself, unless an event has come or a window has opened since."""
        snapshot, window = self.event_log.snapshot, built.prepared.next_window
        now = built.prepared.now if built.clock_held else self.clock(snapshot.state)
        if snapshot.sequence == built.snapshot.sequence and not (window and now and window < now):
            return built
        return self._build(built.in_burst) or built

    def _build(self, in_burst: bool) -> RoundInput | None:
        snapshot, previous, clock_held = self.event_log.snapshot, self.plans.published, False
        if not snapshot.sequence or (now := self.clock(snapshot.state)) is None:
            return None
        # They are stored before the problem is built, so that intake is locked out only briefly.
        if own_events(snapshot.state, self.settings, previous, now):
            now, clock_held = self._safe_to_assume_until(now)
            snapshot = self._store_own_events(previous, now)
        prepared = prepare_round(snapshot.state, self.settings, previous, now)
        return RoundInput(snapshot, prepared, clock_held, in_burst)

    def _safe_to_assume_until(self, now: datetime) -> tuple[datetime, bool]:
        """The time to plan at, and whether it is held back because a report may be waiting unread."""
        if self.upstream is None or self.upstream.catch_up(_CATCH_UP_SECONDS) or self.plans.latest is None:
            return self.clock(self.event_log.snapshot.state) or now, False
        log.warning("Kafka cannot be read to its end, so planning time stands still and nothing is assumed")
        return min(now, datetime.fromisoformat(self.plans.latest.document["as_of"])), True

    def _store_own_events(self, previous: Published, now: datetime) -> Snapshot:
        derive = partial(own_events, settings=self.settings, published=previous, now=now)
        events, snapshot = self.event_log.add_own(derive)
        for event in events:
            if event.type == "berth.assumed":
                self.metrics.assumptions.inc()
                log.info("sailing assumed", trip=event.data.trip, vessel=event.data.vessel)
        return snapshot
