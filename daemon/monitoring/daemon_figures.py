"""The daemon's own condition, all of it read from memory."""

from typing import get_args

from daemon.health import Check, Health
from daemon.monitoring.reading import Reading
from daemon.term import Term

LABEL_VALUES = {"check": get_args(Check)}


def _consumer_lag(term: Term) -> int | None:
    """With no Kafka nothing can be waiting there. While it is away, there is no telling."""
    if term.reader is None:
        return 0
    return term.reader.lag if term.reader.connected else None


PROCESS_READINGS: list[Reading[Health]] = [
    Reading("ready", "1 when /readyz answers 200", lambda health: not health.problems()),
    Reading(
        "problem",
        "1 for each check that keeps /readyz from answering 200",
        lambda health, check: check in health.failing_checks(),
        ("check",),
    ),
    Reading("leader", "1 while this daemon leads", lambda health: health.leadership.role == "leader"),
    Reading(
        "kafka_configured", "1 if the daemon uses Kafka", lambda health: health.settings.kafka is not None
    ),
]

TERM_READINGS: list[Reading[Term]] = [
    Reading(
        "plan_behind_seconds",
        "The wait of the oldest event not yet in a plan",
        lambda term: term.ledger.snapshot.waited_seconds,
    ),
    Reading("consumer_lag_messages", "Messages in Kafka not yet stored", _consumer_lag),
    Reading("outbox_messages", "Messages not yet sent to Kafka", lambda term: term.store.outbox_depth),
]
