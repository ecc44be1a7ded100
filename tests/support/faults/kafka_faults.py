"""Faults of the broker and its topics."""

import time
from collections.abc import Callable
from contextlib import closing, suppress

from kafka import KafkaAdminClient, TopicPartition
from kafka.errors import TopicAlreadyExistsError

from tests.support.daemon_process import eventually, paused
from tests.support.faults.context import FaultContext
from tests.support.faults.deployment import PREFIX

_DAMAGED_TOPIC = f"{PREFIX}.vessels"
_FETCH_SECONDS = 0.5
"""The time within which the broker answers any fetch that a paused daemon left with it."""
_WHOLE_PARTITION = -1


def broker_absent_at_start(context: FaultContext) -> None:
    """Start the broker, which a deployment begins without, once a plan has been made of events from HTTP."""
    eventually(lambda: any(daemon.status().get("version") for daemon in context.deployment.daemons), 600)
    context.deployment.start_broker()


def broker_killed(context: FaultContext) -> None:
    leader = context.deployment.ready_leader()
    context.deployment.kill_broker()
    eventually(lambda: leader.status().get("ready") is False)
    context.deployment.start_broker()


def partitions_added(context: FaultContext) -> None:
    """Add partitions and send an event to a new one, which the verifier misses unless the daemon reads it."""
    context.deployment.ready_leader()
    with closing(_admin(context)) as admin, context.traffic.paused():
        topics = [f"{PREFIX}.{name}" for name in ("orders", "vessels", "assignments", "plans")]
        count = _partitions(admin, _DAMAGED_TOPIC) + 1
        admin.create_partitions({topic: _partitions(admin, topic) + 1 for topic in topics})
        context.traffic.sender.disconnect()
        eventually(lambda: _partitions(admin, _DAMAGED_TOPIC) == count)
        event = context.traffic.generator.eta()
        eventually(lambda: context.traffic.sender.produce([event], partition=count - 1))


def retention_removes_unread_events(context: FaultContext) -> None:
    _lose_events(
        context, lambda admin: admin.delete_records({TopicPartition(_DAMAGED_TOPIC, 0): _WHOLE_PARTITION})
    )


def input_topic_made_anew(context: FaultContext) -> None:
    _lose_events(context, lambda admin: _recreate(admin, _DAMAGED_TOPIC, {}))


def assignments_topic_made_anew(context: FaultContext) -> None:
    leader = context.deployment.ready_leader()
    with closing(_admin(context)) as admin:
        _recreate(admin, f"{PREFIX}.assignments", {"cleanup.policy": "compact"})
    version = eventually(lambda: leader.status().get("version"))
    eventually(lambda: (leader.status().get("version") or 0) > version)


def _lose_events(context: FaultContext, remove: Callable[[KafkaAdminClient], object]) -> None:
    """Remove events that the daemon has not read. Once it reports the loss, send only those again."""
    sender = context.traffic.sender
    context.deployment.ready_leader()
    with closing(_admin(context)) as admin, context.traffic.paused():
        leader, lost = context.caught_up_leader(), [context.traffic.generator.eta() for _ in range(3)]
        with paused(leader.process):
            time.sleep(_FETCH_SECONDS)
            eventually(lambda: sender.produce(lost, partition=0))
            remove(admin)
        sender.log.append({"removed": _DAMAGED_TOPIC})
        due = sum("removed" in entry for entry in sender.log)
        eventually(lambda: _losses_reported(context) >= due)
        sender.disconnect()
        eventually(lambda: sender.produce(lost))


def _losses_reported(context: FaultContext) -> int:
    answer = context.deployment.ready_leader().get("/v1/rejected?limit=1000")
    listed = answer.json() if answer and answer.is_success else []
    return sum(entry["origin"].startswith(_DAMAGED_TOPIC) for entry in listed)


def _recreate(admin: KafkaAdminClient, topic: str, configs: dict[str, str]) -> None:
    admin.delete_topics([topic])
    # A daemon that misses the topic makes it too.
    with suppress(TopicAlreadyExistsError):
        admin.create_topics({topic: {"configs": configs}})


def _partitions(admin: KafkaAdminClient, topic: str) -> int:
    return len(admin.describe_topics([topic])[0]["partitions"])


def _admin(context: FaultContext) -> KafkaAdminClient:
    return KafkaAdminClient(bootstrap_servers=context.deployment.broker.address)
