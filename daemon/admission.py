"""Whether a well-formed event may join the state that it meets."""

from collections.abc import Sequence
from datetime import datetime

from daemon.clock import LONE_START_YEARS, Clock, agreed_start, event_time
from daemon.config import Settings
from daemon.ledger import Entry
from daemon.plans import Plans
from daemon.room import Room
from replanner.errors import InputError
from replanner.rolling.decoding import check_not_ahead
from replanner.rolling.events import Event
from replanner.rolling.pin_check import pin_refusal
from replanner.rolling.times import format_time


class Admission:
    """For one batch, whose events are offered in turn."""

    def __init__(self, settings: Settings, clock: Clock, plans: Plans, entry: Entry) -> None:
        self._settings = settings
        self._clock = clock
        self._plans = plans
        self._entry = entry
        self._room = Room(settings.limits, entry.state)
        self._start: datetime | None = None

    def start_clock(self, offered: Sequence[Event]) -> None:
        """Until two events are stored, the events clock could be set by a single wrong date."""
        fresh = {(event.source, event.id): event.time for event in offered if not self._entry.repeats(event)}
        if self._clock is event_time and fresh:
            self._start = agreed_start(self._entry.state.latest_time, list(fresh.values()))

    def check(self, event: Event) -> None:
        """Raises InputError, or else the event must be added to the entry."""
        state, now = self._entry.state, self._now(event)
        check_not_ahead(event, self._settings, now)
        refusal = (
            self._entry.too_late(event)
            or pin_refusal(event, state, self._settings, self._plans.published, now)
            or self._room.claim(event)
        )
        if refusal:
            raise InputError(refusal)

    def _now(self, event: Event) -> datetime:
        now = self._clock(self._entry.state)
        if self._start is not None:
            return max(now or self._start, self._start)
        if now is None:
            raise InputError(
                f"time: {format_time(event.time)} is more than {LONE_START_YEARS} years ahead of this "
                "machine's date, and would start the events clock: if it is meant, send it in one batch "
                "with other events of that date"
            )
        return now
