"""How long a solve may run, and when it is no longer worth finishing."""

import time

from daemon.config import Settings
from daemon.planning.problem_builder import RoundInput
from daemon.state import EventLog

_LEAST_SHARE_OF_LIMIT = 0.25
_FLOOD_SHARE_OF_ORDERS = 0.25
_FLOOD_LEAST_EVENTS = 50


class SolveBudget:
    """The budget of one solve, which starts as this is made."""

    def __init__(
        self, built: RoundInput, settings: Settings, event_log: EventLog, *, may_restart: bool
    ) -> None:
        """Without `may_restart` no flood supersedes it, so that plans keep coming however long one lasts."""
        self._built, self._event_log = built, event_log
        self._may_restart = may_restart and not built.in_burst
        self._least_seconds = _least_seconds(built, settings)
        # A few orders that have already waited behind one solve do not wait the whole of another.
        seconds_left = settings.planning.time_limit_seconds - built.snapshot.waited_seconds
        self.seconds = max(self._least_seconds, seconds_left)
        self._began = time.monotonic()

    def should_stop(self) -> bool:
        may_end_early = self._least_seconds < min(self.seconds, time.monotonic() - self._began)
        return (may_end_early and self._newer_events() > 0) or self.is_superseded()

    def is_superseded(self) -> bool:
        """A solve that no event prompted gives way to any event, and any other to a flood of them."""
        newer = self._newer_events()
        return self._may_restart and (_is_flood(newer, self._built) if self._built.prompted else newer > 0)

    def _newer_events(self) -> int:
        return self._event_log.snapshot.sequence - self._built.snapshot.sequence


def _least_seconds(built: RoundInput, settings: Settings) -> float:
    """How long the solve runs even if newer events are waiting.

    Placing a few orders takes little search, and idle improvement makes up the rest. A plan made in a
    burst is out of date at once.
    """
    limit, pending = settings.planning.time_limit_seconds, built.snapshot.pending_events
    few_orders = not _is_flood(len(pending), built) and all(each.event.order for each in pending)
    is_brief = built.in_burst or (few_orders and not built.prepared.is_mass_import)
    return _LEAST_SHARE_OF_LIMIT * limit if is_brief else limit


def _is_flood(events: int, built: RoundInput) -> bool:
    return events >= max(_FLOOD_LEAST_EVENTS, _FLOOD_SHARE_OF_ORDERS * len(built.prepared.problem.orders))
