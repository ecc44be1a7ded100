"""A cache key for what is worked out from events that seldom change."""

from collections.abc import Sequence

from replanner.events import Event


class SameEvents:
    """Equal to another that holds the very same objects. Comparing their contents would cost too much."""

    def __init__(self, events: Sequence[Event]) -> None:
        # Holding the events keeps their identities from being used again.
        self.events, self._identities = events, tuple(map(id, events))

    def __hash__(self) -> int:
        return hash(self._identities)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SameEvents) and self._identities == other._identities
