"""A round's outcome as the plan that readers get."""

from daemon.planning.lookout import View
from daemon.planning.solver import Answer
from replanner.document import Document
from replanner.rolling.published import Published
from replanner.rolling.report import daemon_document

_RISK_FIELDS = ("expected_service_level", "on_time_chance", "missed_window_chance")


def document_of(answer: Answer, solved: View, latest: View, previous: Published) -> Document:
    """`answer` was solved for one view, and has been checked against the latest."""
    document = daemon_document(
        latest.outlook,
        answer.plan,
        previous,
        # Whoever waits for a count gets a plan that was solved, not just repaired, for those events.
        events_applied=solved.snapshot.events_applied,
        prompts=[arrival.event for arrival in latest.snapshot.news],
        risk={name: getattr(answer.risk, name) for name in _RISK_FIELDS} if answer.risk else None,
    )
    return document | {"fallback": answer.failure._asdict() if answer.failure else None}


def gist(document: Document) -> object:
    """What has to differ for a plan that no event prompted to be worth a version."""
    return (
        [[trip[key] for key in ("trip", "status", "frozen", "vessel")] for trip in document["trips"]],
        [set(trip["orders"]) for trip in document["trips"]],
        [{(entry["order"], entry["reason"]) for entry in document[key]} for key in ("unplanned", "late")],
        [pin["holds"] for pin in document["pins"]],
        round(document["cost"], 6),
        document["fallback"] is None,
    )
