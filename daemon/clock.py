"""What time it is. Nothing else in the daemon asks the system for a date that a plan depends on."""

from collections.abc import Callable
from datetime import UTC, datetime

from replanner.rolling.state import State

Clock = Callable[[State], datetime | None]
"""Now, given the events so far; None if they do not tell yet."""


def wall_time() -> datetime:
    return datetime.now(UTC)


CLOCKS: dict[str, Clock] = {"wall": lambda _state: wall_time(), "events": lambda state: state.latest_time}
