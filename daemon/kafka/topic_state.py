"""Tracks what the plans and assignments topics hold, and finds where that differs from the store."""

from collections.abc import Mapping
from typing import NamedTuple

from daemon.planning.publisher import Republish
from daemon.store import Message, PlanRecord


class _KeyState(NamedTuple):
    """One key's value for the two kinds of reader. They differ if a stale message came after a newer one."""

    last: Message
    """What a reader that applies every message ends with, which is also what compaction leaves."""
    newest: Message
    """What a reader that drops messages with an old version ends with."""

    def both_hold(self, data_json: str | None) -> bool:
        """Whether both messages carry `data_json`, or for None are both tombstones."""
        if data_json is None:
            return all(message.value is None for message in self)
        return all(data_json in (message.value or "") for message in self)


class TopicState:
    def __init__(self) -> None:
        self.highest_version = 0
        self._keys: dict[tuple[str, str | None], _KeyState] = {}

    def apply(self, message: Message) -> None:
        """Apply a message. They must come in the order in which their topic holds them."""
        topic_key = _topic_key(message)
        newest = self._keys[topic_key].newest if self.has_version_of(message) else message
        self._keys[topic_key] = _KeyState(message, newest)
        self.highest_version = max(self.highest_version, message.version)

    def has_version_of(self, message: Message) -> bool:
        """Whether the topic holds this version of the message's key already, or a higher one."""
        key_state = self._keys.get(_topic_key(message))
        return key_state is not None and message.version <= key_state.newest.version

    def republish_for(self, plan: PlanRecord | None, assignments: Mapping[str, str]) -> Republish | None:
        """What must be published again for every reader to end with `plan`, or None if nothing.

        All of the plan's messages must have been sent.
        """
        version = plan.version if plan else 0
        trips = {trip for topic, trip in self._keys if topic == "assignments" and trip is not None}
        mismatched = frozenset(
            trip
            for trip in trips | assignments.keys()
            if not self._holds("assignments", trip, assignments.get(trip))
        )
        has_plan = self.highest_version <= version and self._holds("plans", None, plan and plan.document)
        republish = Republish(max(version, self.highest_version), mismatched)
        return None if has_plan and not mismatched else republish

    def forget_withdrawn(self) -> None:
        """Drop the trips that are withdrawn for both kinds of reader, to bound memory."""
        self._keys = {key: state for key, state in self._keys.items() if not state.both_hold(None)}

    def _holds(self, topic: str, key: str | None, data_json: str | None) -> bool:
        key_state = self._keys.get((topic, key))
        return key_state.both_hold(data_json) if key_state else data_json is None


def _topic_key(message: Message) -> tuple[str, str | None]:
    """The topic and key under which a message is tracked. The plans topic has one, whatever the key."""
    return message.topic, None if message.topic == "plans" else message.key
