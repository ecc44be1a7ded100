"""A round's outcome as the plan that readers get."""

from daemon.planning.lookout import View
from daemon.planning.solver import Answer
from digital_twin.validation import Risk
from replanner.rolling.published import Published
from replanner.rolling.report import daemon_document
from replanner.rolling.shapes import PublishedPlan, RiskEntry


def document_of(answer: Answer, solved: View, latest: View, previous: Published) -> PublishedPlan:
    """`answer` was solved for one view, and has been checked against the latest."""
    failure = answer.failure
    return daemon_document(
        latest.outlook,
        answer.plan,
        previous,
        # Whoever waits for a count gets a plan that was solved, not just repaired, for those events.
        events_applied=solved.snapshot.events_applied,
        prompts=[arrival.event for arrival in latest.snapshot.news],
        risk=_risk_entry(answer.risk) if answer.risk else None,
        fallback={"cause": failure.cause, "detail": failure.detail} if failure else None,
    )


def _risk_entry(risk: Risk) -> RiskEntry:
    return {
        "expected_service_level": risk.expected_service_level,
        "on_time_chance": risk.on_time_chance,
        "missed_window_chance": risk.missed_window_chance,
    }


def gist(document: PublishedPlan) -> object:
    """What has to differ for a plan that no event prompted to be worth a version."""
    return (
        [(trip["trip"], trip["status"], trip["frozen"], trip["vessel"]) for trip in document["trips"]],
        [set(trip["orders"]) for trip in document["trips"]],
        {(entry["order"], entry["reason"]) for entry in document["unplanned"]},
        {(entry["order"], entry["reason"]) for entry in document["late"]},
        [pin["holds"] for pin in document["pins"]],
        round(document["cost"], 6),
        document["fallback"] is None,
    )
