"""What readers of the plans and assignments topics believe, and where that differs from the store."""

from collections.abc import Mapping
from typing import NamedTuple

from daemon.planning.publisher import Mend
from daemon.store.records import Message, PlanRecord


class _Beliefs(NamedTuple):
    """About one key. They differ once a stale message has come after a newer one."""

    last: Message
    """That of a reader that takes each message as it comes, which is also what compaction leaves."""
    newest: Message
    """That of a reader that drops a version no higher than one it has seen."""

    def are(self, data_json: str | None) -> bool:
        if data_json is None:
            return all(message.value is None for message in self)
        return all(data_json in (message.value or "") for message in self)


class Mirror:
    def __init__(self) -> None:
        self.highest_version = 0
        self._beliefs: dict[tuple[str, str | None], _Beliefs] = {}

    def see(self, message: Message) -> None:
        """Messages must be seen in the order that their topic holds them."""
        subject = _subject(message)
        newest = self._beliefs[subject].newest if self.outdates(message) else message
        self._beliefs[subject] = _Beliefs(message, newest)
        self.highest_version = max(self.highest_version, message.version)

    def outdates(self, message: Message) -> bool:
        """Whether the topic holds this version of the message's key already, or a higher one."""
        beliefs = self._beliefs.get(_subject(message))
        return beliefs is not None and message.version <= beliefs.newest.version

    def mend_for(self, plan: PlanRecord | None, assignments: Mapping[str, str]) -> Mend | None:
        """What would bring every reader to this plan, all of whose messages have been sent."""
        version = plan.version if plan else 0
        trips = {trip for topic, trip in self._beliefs if topic == "assignments" and trip is not None}
        astray = frozenset(
            trip
            for trip in trips | assignments.keys()
            if not self._holds("assignments", trip, assignments.get(trip))
        )
        if astray or self.highest_version > version or not self._holds("plans", None, plan and plan.document):
            return Mend(max(version, self.highest_version), astray)
        return None

    def forget_withdrawn(self) -> None:
        """Once every reader agrees that a trip is withdrawn, it is as good as never sent."""
        self._beliefs = {subject: held for subject, held in self._beliefs.items() if not held.are(None)}

    def _holds(self, topic: str, key: str | None, data_json: str | None) -> bool:
        beliefs = self._beliefs.get((topic, key))
        return beliefs.are(data_json) if beliefs else data_json is None


def _subject(message: Message) -> tuple[str, str | None]:
    """Whatever its key, the last message on the plans topic is taken for the plan."""
    return message.topic, None if message.topic == "plans" else message.key
