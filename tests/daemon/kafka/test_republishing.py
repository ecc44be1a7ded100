"""The output topics end equal to the plan, whoever else has written to them and whatever the store forgot."""

import json
import shutil
from contextlib import closing

from kafka import KafkaProducer

from tests.daemon.base import event, manifests, opening, order, vessel, window
from tests.daemon.harness import daemon_in
from tests.support.daemon_process import eventually


def believed(records, drops_stale):
    held = {}
    for record in records:
        if not (drops_stale and record.key in held and record.version <= held[record.key].version):
            held[record.key] = record
    return {key: record.value["data"] for key, record in held.items() if record.value}


def agreed_plan(base, topics, above_version):
    """The daemon's plan, once it is above that version and is what both kinds of reader believe."""

    def look():
        plan = base.plan_where(lambda plan: plan["version"] > above_version)
        plans, assignments = topics.read("plans"), topics.read("assignments")
        for drops_stale in (False, True):
            trips = believed(assignments, drops_stale)
            told = {trip: (body["vessel"], set(body["orders"])) for trip, body in trips.items()}
            if (told, believed(plans, drops_stale)) != (manifests(plan), {"plan": plan}):
                return None
        return plan

    return eventually(look)


def send_again(topics, topic, record):
    value, headers = json.dumps(record.value).encode(), [("version", str(record.version).encode())]
    with closing(KafkaProducer(bootstrap_servers=topics.address)) as producer:
        producer.send(f"{topics.prefix}.{topic}", value, record.key.encode(), headers).get()


def test_what_a_deposed_leader_sends_late_and_a_topic_made_anew_are_put_right(topics, tmp_path):
    with daemon_in(tmp_path, kafka=topics.section) as base:
        base.plan_after(*opening())
        (stale_plan,), (stale_assignment,) = topics.read("plans"), topics.read("assignments")
        base.plan_after(event("berth.cancelled", 1, trip="T1"), window("T2", 20))
        plan = agreed_plan(base, topics, 1)
        assert (plan["version"], base.metric("output_mends_total")) == (2, 0)

        for topic, stale in ("assignments", stale_assignment), ("plans", stale_plan):
            send_again(topics, topic, stale)
            plan = agreed_plan(base, topics, plan["version"])
        topics.make_anew("assignments", "plans")
        plan = agreed_plan(base, topics, plan["version"])
        assert (manifests(plan), plan["changes"]) == ({"T2": ("V1", {"A", "B"})}, [])
        assert base.metric("output_mends_total") >= 3


def test_versions_keep_rising_after_a_restore_and_with_a_new_store(topics, tmp_path):
    first, backup, new = (tmp_path / name for name in ("first", "backup", "new"))
    first.mkdir(), new.mkdir()
    with daemon_in(first, kafka=topics.section) as base:
        base.plan_after(*opening())
    shutil.copytree(first, backup)
    with daemon_in(first, kafka=topics.section) as base:
        base.plan_after(order("C"))
        base.plan_after(vessel("V2"), window("T2", 30), order("large", 39))
        assert set(manifests(agreed_plan(base, topics, 2))) == {"T1", "T2"}

    with daemon_in(backup, kafka=topics.section) as base:
        restored = agreed_plan(base, topics, 3)
        assert manifests(restored) == {"T1": ("V1", {"A", "B"})}
    with daemon_in(new, kafka=topics.section) as base:
        base.plan_after(vessel("V3"), window("T3", 10), order("D"))
        assert manifests(agreed_plan(base, topics, restored["version"])) == {"T3": ("V3", {"D"})}
    versions = [record.version for record in topics.read("plans")]
    assert versions == sorted(set(versions))


def test_a_plan_too_large_for_its_topic_is_given_up_once_and_holds_nothing_back(topics, tmp_path):
    with closing(topics.admin()) as admin:
        admin.create_topics({f"{topics.prefix}.plans": {"configs": {"max.message.bytes": "200"}}})
    with daemon_in(tmp_path, kafka=topics.section) as base:
        base.plan_after(*opening())
        eventually(lambda: base.metric("messages_dropped_total"))
        base.plan_after(order("C"))
        assert topics.read("assignments", at_least=2)[-1].value["data"]["orders"] == ["A", "B", "C"]
        eventually(lambda: not base.metric("outbox_messages"))
        assert (base.metric("messages_dropped_total"), base.metric("output_mends_total")) == (2, 0)
