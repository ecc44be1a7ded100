"""What planning and retention need to know of the Kafka reader."""

from typing import Protocol


class Upstream(Protocol):
    """A source of events that the daemon can fall behind."""

    lag: int
    """Messages known to be waiting."""

    @property
    def behind(self) -> bool:
        """Whether messages are known to be waiting, or it cannot be told."""

    def catch_up(self, timeout_seconds: float) -> bool:
        """Whether all that was there at the call has been stored by its return."""
