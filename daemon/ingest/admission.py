"""Checks a well-formed event against the clock, the state and its limits."""

from collections.abc import Sequence
from datetime import datetime

from daemon.config import Settings
from daemon.ingest.limits import StateLimits
from daemon.runtime.clock import LONE_START_YEARS, Clock, agreed_start, event_time
from daemon.state import PublishedPlans, Transaction
from replanner.errors import InputError
from replanner.events import Event, check_not_ahead
from replanner.rolling import pin_refusal
from replanner.state import DEFINITIONS, Names
from replanner.times import format_time

_MAY_CHANGE_NETWORK = ("route.", "installation.", "event.")


class Admission:
    """Checks the events of one batch, in turn."""

    def __init__(
        self, settings: Settings, clock: Clock, plans: PublishedPlans, transaction: Transaction
    ) -> None:
        self._settings = settings
        self._clock = clock
        self._plans = plans
        self._transaction = transaction
        self._names: Names | None = None
        self._limits = StateLimits(settings.limits, transaction.state)
        self._brings_network = False
        self._start: datetime | None = None

    def expect(self, offered: Sequence[Event]) -> None:
        """A batch that defines a route or an installation may name it first."""
        self._brings_network = any(event.type in DEFINITIONS for event in offered)

    def start_clock(self, offered: Sequence[Event]) -> None:
        """Starts the events clock from the whole batch, so that a single wrong date cannot set it."""
        repeats = self._transaction.repeats
        fresh = {(event.source, event.id): event.time for event in offered if not repeats(event)}
        if self._clock is event_time and fresh:
            self._start = agreed_start(self._transaction.state.latest_time, list(fresh.values()))

    def check(self, event: Event) -> None:
        """Raises InputError. If it does not, the caller must add the event to the transaction."""
        state, now = self._transaction.state, self._now(event)
        check_not_ahead(event, self._settings, now)
        names = self._names = self._names or Names(state, self._settings)
        refusal = (
            "; ".join(names.faults(event, may_wait=self._brings_network))
            or self._transaction.too_late(event)
            or pin_refusal(event, state, self._settings, self._plans.published, now)
            or self._limits.claim(event, names)
        )
        if refusal:
            raise InputError(refusal)
        if event.type.startswith(_MAY_CHANGE_NETWORK):
            self._names = None

    def _now(self, event: Event) -> datetime:
        now = self._clock(self._transaction.state)
        if self._start is not None:
            return max(now or self._start, self._start)
        if now is None:
            raise InputError(
                f"time: {format_time(event.time)} is more than {LONE_START_YEARS} years ahead of this "
                "machine's date, and would start the events clock: if it is meant, send it in one batch "
                "with other events of that date"
            )
        return now
