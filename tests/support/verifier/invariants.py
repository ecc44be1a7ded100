"""The list of invariants, and their violations."""

from tests.support.verifier import intake, output, voyages
from tests.support.verifier.evidence import Evidence

INVARIANTS = (
    intake.no_event_is_lost_or_applied_twice,
    intake.the_latest_event_about_an_order_wins,
    intake.a_malformed_event_is_rejected_once,
    intake.a_loss_in_kafka_is_said_once,
    output.no_order_is_on_two_trips,
    output.no_reported_loading_changes,
    voyages.delivered_cargo_returns_only_by_a_report,
    voyages.no_vessel_is_in_two_places,
    voyages.no_vessel_outruns_its_speed,
    voyages.no_arrival_to_come_lies_in_the_past,
    output.versions_only_rise,
    output.a_plan_that_was_served_is_on_the_topic,
    output.the_topics_end_equal_to_the_plan,
    output.a_plan_follows_the_faults,
)


def violations(evidence: Evidence) -> dict[str, list[str]]:
    """The violations of each invariant, in words. An empty list means that it held."""
    return {invariant.__name__.replace("_", " "): list(invariant(evidence)) for invariant in INVARIANTS}
