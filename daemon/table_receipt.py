"""What became of a table's rows."""

from collections import Counter
from collections.abc import Sequence

from typing_extensions import TypedDict

from replanner.rolling.amendments import Amendments
from replanner.rolling.sent_table import Fact, Subject


class OutdatedRow(TypedDict):
    where: str
    reason: str


class TableReceipt(TypedDict):
    """What became of the rows."""

    new: int
    amended: int
    unchanged: int
    outdated: list[OutdatedRow]
    """Passed over, because the daemon knows better."""
    gone: dict[Subject, list[str]]
    """What an earlier table had and this one lacks. It is still planned."""
    events: int
    """How many events the changes came to."""


def table_receipt(
    facts: Sequence[Fact], found: Amendments, lacking: dict[Subject, list[str]]
) -> TableReceipt:
    """A vessel's row is two facts, and is new only if the vessel is."""
    rows = dict.fromkeys((fact.where for fact in facts), "unchanged")
    rows |= {fact.where: "outdated" for fact, _ in found.outdated}
    rows |= {fact.where: "amended" for fact, _ in found.new + found.amended}
    rows |= {fact.where: "new" for fact, _ in found.new if fact.type != "vessel.eta"}
    counts = Counter(rows.values())
    return {
        "new": counts["new"],
        "amended": counts["amended"],
        "unchanged": counts["unchanged"],
        "outdated": [{"where": fact.where, "reason": reason} for fact, reason in found.outdated],
        "gone": lacking,
        "events": len(found.new) + len(found.amended),
    }
