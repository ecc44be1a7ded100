"""What became of a batch of events, or of a table's rows."""

import json
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Self

from typing_extensions import TypedDict

from replanner.events import MAX_EVENT_BYTES
from replanner.tables.facts.comparing.comparison import Amendments
from replanner.tables.facts.message import Fact, Subject


@dataclass(frozen=True)
class Refusal:
    index: int
    """The event's place in its batch, from 0."""
    id: str | None
    reason: str

    @classmethod
    def of(cls, index: int, payload: bytes, reason: str) -> Self:
        with suppress(ValueError, RecursionError, TypeError, KeyError):
            if isinstance(name := json.loads(payload[:MAX_EVENT_BYTES])["id"], str):
                return cls(index, name, reason)
        return cls(index, None, reason)


@dataclass
class Receipt:
    accepted: int = 0
    duplicates: int = 0
    rejected: list[Refusal] = field(default_factory=list)
    superseded: list[Refusal] = field(default_factory=list, metadata={"omit_if_empty": True})
    """Those accepted that change nothing, since a later-dated event stands. Absent if there are none."""


class OutdatedRow(TypedDict):
    where: str
    reason: str


class TableReceipt(TypedDict):
    """What became of the rows."""

    new: int
    amended: int
    unchanged: int
    outdated: list[OutdatedRow]
    """Passed over, because the daemon has later information."""
    gone: dict[Subject, list[str]]
    """What an earlier table had and this one lacks. It is still planned."""
    events: int
    """How many events the changes came to."""


def table_receipt(
    facts: Sequence[Fact], found: Amendments, lacking: dict[Subject, list[str]]
) -> TableReceipt:
    """Counts rows, not facts: a vessel's row is two facts, and is new only if the vessel is.

    A route is counted only if it differs, since it usually repeats the configuration.
    """
    rows = dict.fromkeys((fact.where for fact in facts if fact.type != "route.defined"), "unchanged")
    rows |= {fact.where: "outdated" for fact, _ in found.outdated}
    rows |= {fact.where: "amended" for fact, _ in found.changes}
    rows |= {fact.where: "new" for fact in found.new if fact.type != "vessel.eta"}
    counts = Counter(rows.values())
    return {
        "new": counts["new"],
        "amended": counts["amended"],
        "unchanged": counts["unchanged"],
        "outdated": [{"where": fact.where, "reason": reason} for fact, reason in found.outdated],
        "gone": lacking,
        "events": len(found.changes),
    }
