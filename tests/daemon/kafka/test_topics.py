"""The daemon against a real Apache Kafka."""

import base64
import random
import threading
from contextlib import closing

from kafka import KafkaProducer, TopicPartition
from kafka.admin import ConfigResource

from daemon.config import KafkaSettings
from daemon.kafka.clients import create_topics
from daemon.kafka.reader import Reader
from tests.daemon.base import START, event, lines, manifests, opening, order, vessel, window
from tests.daemon.harness import daemon_in
from tests.support.daemon_process import eventually


def create(topics):
    create_topics(KafkaSettings(**topics.section))


def admin(topics):
    return closing(topics.admin())


def test_events_in_and_plans_assignments_and_rejections_out(topics, tmp_path):
    with daemon_in(tmp_path, kafka=topics.section) as base:
        eventually(lambda: base.status()["ready"])
        topics.produce("vessels", vessel("V1"))
        topics.produce("berths", window("T1", 10))
        topics.produce("orders", first := order("A"), b"\xff not json", first, order("B"))
        assigned = base.plan_for(4)
        base.plan_after(order("huge", 500))
        withdrawn = base.plan_after(event("berth.cancelled", 1, trip="T1"))
        plans = topics.read("plans", at_least=withdrawn["version"])
        assert base.metric("events_duplicate_total") == 1

    assert [record.version for record in plans] == list(range(1, withdrawn["version"] + 1))
    last = plans[-1].value
    assert (last["specversion"], last["source"], last["type"]) == ("1.0", "psvplan", "plan.published")
    assert last["data"] == withdrawn
    *_, assignment, tombstone = topics.read("assignments")
    assert (assignment.key, assignment.value["data"]["orders"]) == ("T1", ["A", "B"])
    assert assignment.version <= assigned["version"], "a plan that left the trip as it was sent nothing"
    assert tombstone == ("T1", withdrawn["version"], None)
    (rejection,) = (record.value["data"] for record in topics.read("rejected"))
    assert base64.b64decode(rejection["payload_base64"]) == b"\xff not json"
    assert rejection["origin"] == f"{topics.prefix}.orders:0:1"


def test_the_assignments_topic_is_compacted(topics):
    create(topics)
    with admin(topics) as client:
        name = f"{topics.prefix}.assignments"
        described = client.describe_configs([ConfigResource("TOPIC", name)])
    assert described["topic"][name]["cleanup.policy"]["value"] == "compact"


def test_a_plan_that_is_over_a_mebibyte_even_compressed_arrives(topics, tmp_path):
    rng = random.Random(0)
    names = [base64.b64encode(rng.randbytes(190)).decode() for _ in range(6000)]
    with daemon_in(tmp_path, kafka=topics.section, twin={"replications": 0}) as base:
        base.plan_after(*map(order, names))
        assert set(topics.read("plans")[-1].value["data"]["orders"]) == set(names)


def test_a_restart_reads_on_from_the_stored_offsets(topics, tmp_path):
    create(topics)
    topics.produce("orders", *opening(), b"bad")
    with daemon_in(tmp_path, kafka=topics.section) as base:
        before = base.plan_for(4)
    topics.produce("orders", order("C"))
    with daemon_in(tmp_path, kafka=topics.section) as base:
        after = base.plan_for(5)
        counts = [base.metric(f"events_{kind}_total") for kind in ("accepted", "duplicate", "rejected")]
    assert counts == [1, 0, 0]
    assert (after["version"], manifests(after)) == (before["version"] + 1, {"T1": ("V1", {"A", "B", "C"})})


def test_after_downtime_a_waiting_report_is_read_before_anything_is_assumed(topics, tmp_path, monkeypatch):
    with daemon_in(tmp_path, lambda _: START, kafka=topics.section) as base:
        base.plan_after(*opening())
    topics.produce("berths", event("berth.loading", 10, trip="T1", vessel="V1", orders=["A"]))
    released, run = threading.Event(), Reader.run
    monkeypatch.setattr(Reader, "run", lambda *arguments: released.wait() and run(*arguments))
    with daemon_in(tmp_path, lambda _: START.replace(hour=13), kafka=topics.section) as base:
        held = base.plan_after(order("C"))
        released.set()
        assert (held["as_of"], held["trips"][0]["status"]) == ("2027-01-04T00:00:00Z", "planned")
        caught_up = base.plan_for(6)
        assert (manifests(caught_up), caught_up["trips"][0]["assumed"]) == ({"T1": ("V1", {"A"})}, False)
        assert base.metric("assumptions_total") == 0


def test_added_partitions_are_read_and_aborted_transactions_are_not(topics, tmp_path):
    name = f"{topics.prefix}.orders"
    with daemon_in(tmp_path, kafka=topics.section) as base:
        eventually(lambda: base.status()["ready"])
        with closing(KafkaProducer(bootstrap_servers=topics.address, transactional_id=name)) as producer:
            producer.init_transactions()
            for placed, end in (("aborted", producer.abort_transaction), ("A", producer.commit_transaction)):
                producer.begin_transaction()
                producer.send(name, lines([order(placed)])[0]).get()
                end()
        with admin(topics) as client:
            client.create_partitions({name: 2})
            eventually(lambda: len(client.describe_topics([name])[0]["partitions"]) == 2)
        topics.produce("orders", order("B"), partition=1)
        assert set(base.plan_where(lambda plan: "B" in plan["orders"])["orders"]) == {"A", "B"}
        assert base.services.leadership.leading.reader.catch_up(60)


def test_a_topic_made_anew_is_reported_and_read_from_its_start(topics, tmp_path):
    create(topics)
    topics.produce("orders", order("A"))
    with daemon_in(tmp_path, kafka=topics.section) as base:
        base.plan_for(1)
    topics.make_anew("orders")
    topics.produce("orders", order("B"), order("C"))
    with daemon_in(tmp_path, kafka=topics.section) as base:
        assert set(base.plan_for(3)["orders"]) == {"A", "B", "C"}
        assert base.metric("offset_gaps_total") == 1


def test_what_retention_removed_unread_is_listed_once_however_often_the_daemon_starts(topics, tmp_path):
    create(topics)
    topics.produce("orders", order("A"), order("B"), order("C"))
    with admin(topics) as client:
        client.delete_records({TopicPartition(f"{topics.prefix}.orders", 0): 2})
    for gaps in (1, 0):
        with daemon_in(tmp_path, kafka=topics.section) as base:
            eventually(lambda: base.status()["ready"])
            assert list(base.plan_for(1)["orders"]) == ["C"]
            (notice,) = base.get("/v1/rejected").json()
            assert notice["reason"] == "events may have been lost: retention removed offsets 0 to 1 unread"
            assert base.metric("offset_gaps_total") == gaps


def test_an_event_in_binary_mode_is_read_and_one_with_bad_headers_is_rejected(topics, tmp_path):
    placed = order("A")
    headers = [(f"ce_{name}", placed[name].encode()) for name in ("id", "type", "time")]
    create(topics)
    with closing(KafkaProducer(bootstrap_servers=topics.address)) as producer:
        for extra in ([("ce_source", b"\xff")], [("ce_specversion", b"1.0"), ("ce_source", b"erp")]):
            producer.send(
                f"{topics.prefix}.orders", lines([placed["data"]])[0], headers=headers + extra
            ).get()
    with daemon_in(tmp_path, kafka=topics.section) as base:
        assert list(base.plan_for(1)["orders"]) == ["A"]
        (rejection,) = base.get("/v1/rejected").json()
        assert "ce_source" in rejection["reason"]
