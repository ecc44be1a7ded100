"""Gauges of the daemon itself, all read from memory."""

from typing import get_args

from daemon.leader.services import LeaderServices
from daemon.monitoring.health import Check, Health
from daemon.monitoring.scraped_gauge import Gauge

LABEL_VALUES = {"check": get_args(Check)}


def _consumer_lag(leader: LeaderServices) -> int | None:
    """0 without Kafka, and unknown while Kafka does not answer."""
    if leader.reader is None:
        return 0
    return leader.reader.lag if leader.reader.connected else None


PROCESS_GAUGES: list[Gauge[Health]] = [
    Gauge("ready", "1 when /readyz answers 200", lambda health: not health.problems()),
    Gauge(
        "problem",
        "1 for each check that keeps /readyz from answering 200",
        lambda health, check: check in health.failing_checks(),
    ),
    Gauge("leader", "1 while this daemon leads", lambda health: health.leadership.role == "leader"),
    Gauge("kafka_configured", "1 if the daemon uses Kafka", lambda health: health.settings.kafka is not None),
]

LEADER_GAUGES: list[Gauge[LeaderServices]] = [
    Gauge(
        "plan_behind_seconds",
        "The wait of the oldest event not yet in a plan",
        lambda leader: leader.event_log.snapshot.waited_seconds,
    ),
    Gauge("consumer_lag_messages", "Messages in Kafka not yet stored", _consumer_lag),
    Gauge("outbox_messages", "Messages not yet sent to Kafka", lambda leader: leader.store.outbox_depth),
]
