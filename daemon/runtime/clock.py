"""What time it is. Nothing else in the daemon asks the system for a date that a plan depends on."""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime, timedelta
from statistics import median_low

from replanner.state import State

Clock = Callable[[State], datetime | None]
"""Now, given the events so far; None if they do not tell yet."""

LONE_START_YEARS = 2


def wall_time() -> datetime:
    return datetime.now(UTC)


def event_time(state: State) -> datetime | None:
    return state.latest_time


CLOCKS: dict[str, Clock] = {"wall": lambda _state: wall_time(), "events": event_time}


def agreed_start(stored: datetime | None, offered: Sequence[datetime]) -> datetime | None:
    """Where the events clock starts, while at most one event is `stored`; None if no time is plausible.

    It is the median, so that no one date decides. A date far beyond the machine's, as in a simulation,
    needs a batch of events that agree on it, and cannot overrule an event that is stored.
    """
    middle = median_low([*offered, stored] if stored else offered)
    is_agreed = stored is None and len(offered) > 1
    return middle if is_agreed or middle <= wall_time() + timedelta(days=365 * LONE_START_YEARS) else stored
