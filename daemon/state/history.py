"""The part of the daemon that saves snapshots and runs retention, beside intake and planning."""

import threading
import time
from datetime import timedelta

from daemon.config import HistorySettings
from daemon.state import snapshots
from daemon.state.event_log import EventLog
from daemon.state.retention import Retention, Steps
from daemon.state.upstream import Upstream
from daemon.store import Store

_POLL_SECONDS = 0.25
_RETENTION_EVERY_SECONDS = 10.0
_PAUSE_BETWEEN_STEPS_SECONDS = 0.005
_SNAPSHOTS_PER_RETENTION = 12


class HistoryKeeper:
    def __init__(
        self, settings: HistorySettings, store: Store, event_log: EventLog, upstream: Upstream | None = None
    ) -> None:
        self._settings = settings
        self._store = store
        self._ledger = event_log
        self._upstream = upstream
        self._retention = Retention(settings, store, event_log)
        self._saved_sequence = event_log.restored_from
        self._saved_edits = 0

    def run(self, stopping: threading.Event) -> None:
        retention_at = time.monotonic() + _RETENTION_EVERY_SECONDS
        while not stopping.wait(_POLL_SECONDS):
            if self.save_if_due() or time.monotonic() > retention_at:
                self.apply_retention(stopping)
                retention_at = time.monotonic() + _RETENTION_EVERY_SECONDS
        if self._ledger.snapshot.edits != self._saved_edits:
            self.save_if_due()

    def save_if_due(self) -> bool:
        """Saves a snapshot if memory has forgotten anything, or many events have come and none is unread."""
        snapshot = self._ledger.snapshot
        has_grown = snapshot.sequence - self._saved_sequence >= self._settings.snapshot_every_events
        is_due = snapshot.edits != self._saved_edits or (has_grown and not self._is_behind)
        if is_due and snapshot.sequence:
            spacing = timedelta(days=self._settings.retention_days / _SNAPSHOTS_PER_RETENTION)
            snapshots.save(self._store, snapshot.header, snapshot.state, spacing)
            self._saved_sequence, self._saved_edits = snapshot.sequence, snapshot.edits
        return is_due

    def apply_retention(self, stopping: threading.Event) -> None:
        for _ in self._retention_steps() if self._settings.retention else ():
            if stopping.wait(_PAUSE_BETWEEN_STEPS_SECONDS):
                return

    @property
    def _is_behind(self) -> bool:
        return self._upstream is not None and self._upstream.behind

    def _retention_steps(self) -> Steps:
        yield from self._retention.trim_outbox()
        yield from self._retention.trim_rejections()
        # Else the events of a partition that lags by months would be refused as too old.
        if not self._is_behind:
            yield from self._retention.cut_history()
