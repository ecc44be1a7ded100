"""Brings the state up to now, and turns it into the problem to solve."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple, Protocol

import structlog

from daemon.clock import Clock
from daemon.config import Settings
from daemon.ledger import Ledger, Snapshot
from daemon.metrics import Metrics
from daemon.planning.share import Share
from daemon.plans import Plans
from replanner.rolling.events import Event
from replanner.rolling.outlook import Outlook, look_ahead
from replanner.rolling.state import State
from replanner.rolling.steps import next_window, own_events

log = structlog.get_logger(__name__)

_CATCH_UP_SECONDS = 5.0
_BURST_MESSAGES = 1000


class Upstream(Protocol):
    """A source of events that the daemon can fall behind."""

    lag: int
    """Messages known to be waiting."""

    @property
    def behind(self) -> bool:
        """Whether messages are known to be waiting, or it cannot be told."""

    def catch_up(self, timeout_seconds: float) -> bool:
        """Whether all that was there at the call has been stored by its return."""


class View(NamedTuple):
    snapshot: Snapshot
    outlook: Outlook
    held: bool
    """Whether its time is that of the last plan, because reports may be waiting unread."""
    in_burst: bool = False
    """Whether events were coming faster than they could be read, so that another plan is sure to follow."""


@dataclass
class Lookout:
    settings: Settings
    clock: Clock
    ledger: Ledger
    plans: Plans
    metrics: Metrics
    upstream: Upstream | None
    _share: Share = field(default_factory=Share, init=False)

    @property
    def behind(self) -> bool:
        return self.upstream is not None and self.upstream.behind

    def view(self) -> View | None:
        """None before the first event."""
        in_burst = False
        if self.upstream and self.upstream.behind:
            patience_seconds = self.settings.planning.max_wait_seconds - self.ledger.snapshot.waited_seconds
            caught_up = self.upstream.catch_up(max(patience_seconds, self._share.rest_seconds()))
            in_burst = not caught_up and self.upstream.lag >= _BURST_MESSAGES
        self._share.begin()
        return self._look(in_burst)

    def _look(self, in_burst: bool) -> View | None:
        snapshot, held = self.ledger.snapshot, False
        if not snapshot.sequence or (now := self.clock(snapshot.state)) is None:
            return None
        if own_events(snapshot.state, self.settings, self.plans.published, now):
            now, held = self._safe_to_assume_until(now)
            snapshot = self._add_own_events(now)
        outlook = look_ahead(snapshot.state, self.settings, self.plans.published, now)
        return View(snapshot, outlook, held, in_burst)

    def renewed(self, view: View) -> View:
        """`view` itself, unless an event has come or a window has opened since."""
        snapshot, window = self.ledger.snapshot, next_window(view.outlook)
        now = view.outlook.now if view.held else self.clock(snapshot.state)
        if snapshot.sequence == view.snapshot.sequence and not (window and now and window < now):
            return view
        return self._look(view.in_burst) or view

    def _safe_to_assume_until(self, now: datetime) -> tuple[datetime, bool]:
        """What looks like silence may be a report that has not been read yet."""
        if self.upstream is None or self.upstream.catch_up(_CATCH_UP_SECONDS) or self.plans.latest is None:
            return self.clock(self.ledger.snapshot.state) or now, False
        log.warning("Kafka cannot be read to its end, so planning time stands still and nothing is assumed")
        return min(now, datetime.fromisoformat(self.plans.latest.document["as_of"])), True

    def _add_own_events(self, now: datetime) -> Snapshot:
        own: list[Event] = []

        def derive(state: State) -> list[Event]:
            own.extend(own_events(state, self.settings, self.plans.published, now))
            return own

        snapshot = self.ledger.add_own(derive)
        for event in own:
            if event.type == "berth.assumed":
                self.metrics.assumptions.inc()
                log.info("sailing assumed", trip=event.data.trip, vessel=event.data.vessel)
        return snapshot
