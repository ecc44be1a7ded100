"""Faults of the broker and its topics."""

import time
from collections.abc import Callable
from contextlib import closing, suppress

from kafka import KafkaAdminClient, TopicPartition
from kafka.errors import TopicAlreadyExistsError

from benchmarks.daemon_process import eventually, paused
from benchmarks.faults.scene import Scene
from benchmarks.faults.site import PREFIX

_LOSING_TOPIC = f"{PREFIX}.vessels"
_FETCH_SECONDS = 0.5
"""By then the broker has answered any fetch that a paused daemon left with it."""
_WHOLE_PARTITION = -1


def broker_absent_at_start(scene: Scene) -> None:
    """A site begins without its broker. It comes once a plan has been made of events from HTTP."""
    eventually(lambda: any(daemon.status().get("version") for daemon in scene.site.daemons), 600)
    scene.site.start_broker()


def broker_killed(scene: Scene) -> None:
    leader = scene.site.ready_leader()
    scene.site.kill_broker()
    eventually(lambda: leader.status().get("ready") is False)
    scene.site.start_broker()


def partitions_added(scene: Scene) -> None:
    """The last event of the fault goes to a new partition, so the verifier misses it unless that is read."""
    scene.site.ready_leader()
    with closing(_admin(scene)) as admin, scene.traffic.held():
        topics = [f"{PREFIX}.{name}" for name in ("orders", "vessels", "assignments", "plans")]
        count = _partitions(admin, _LOSING_TOPIC) + 1
        admin.create_partitions({topic: _partitions(admin, topic) + 1 for topic in topics})
        scene.traffic.courier.hang_up()
        eventually(lambda: _partitions(admin, _LOSING_TOPIC) == count)
        event = scene.traffic.story.eta()
        eventually(lambda: scene.traffic.courier.produce([event], partition=count - 1))


def retention_removes_unread_events(scene: Scene) -> None:
    _lose_events(
        scene, lambda admin: admin.delete_records({TopicPartition(_LOSING_TOPIC, 0): _WHOLE_PARTITION})
    )


def input_topic_made_anew(scene: Scene) -> None:
    _lose_events(scene, lambda admin: _make_anew(admin, _LOSING_TOPIC, {}))


def assignments_topic_made_anew(scene: Scene) -> None:
    leader = scene.site.ready_leader()
    with closing(_admin(scene)) as admin:
        _make_anew(admin, f"{PREFIX}.assignments", {"cleanup.policy": "compact"})
    version = eventually(lambda: leader.status().get("version"))
    eventually(lambda: (leader.status().get("version") or 0) > version)


def _lose_events(scene: Scene, remove: Callable[[KafkaAdminClient], object]) -> None:
    """Under a running daemon. Once it has said so, the lost events are sent again, and no others."""
    courier = scene.traffic.courier
    scene.site.ready_leader()
    with closing(_admin(scene)) as admin, scene.traffic.held():
        leader, lost = scene.settled_leader(), [scene.traffic.story.eta() for _ in range(3)]
        with paused(leader.process):
            time.sleep(_FETCH_SECONDS)
            eventually(lambda: courier.produce(lost, partition=0))
            remove(admin)
        courier.testimony.append({"removed": _LOSING_TOPIC})
        due = sum("removed" in statement for statement in courier.testimony)
        eventually(lambda: _losses_said(scene) >= due)
        courier.hang_up()
        eventually(lambda: courier.produce(lost))


def _losses_said(scene: Scene) -> int:
    answer = scene.site.ready_leader().get("/v1/rejected?limit=1000")
    listed = answer.json() if answer and answer.is_success else []
    return sum(entry["origin"].startswith(_LOSING_TOPIC) for entry in listed)


def _make_anew(admin: KafkaAdminClient, topic: str, configs: dict[str, str]) -> None:
    admin.delete_topics([topic])
    # A daemon that misses the topic makes it too.
    with suppress(TopicAlreadyExistsError):
        admin.create_topics({topic: {"configs": configs}})


def _partitions(admin: KafkaAdminClient, topic: str) -> int:
    return len(admin.describe_topics([topic])[0]["partitions"])


def _admin(scene: Scene) -> KafkaAdminClient:
    return KafkaAdminClient(bootstrap_servers=scene.site.broker.address)
