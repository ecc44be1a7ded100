"""What the CloudEvents SDK makes is accepted, in either mode, and it reads all that the daemon sends."""

import json
from contextlib import closing
from datetime import timedelta, timezone

import pytest
from cloudevents.core.bindings import http, kafka
from cloudevents.core.formats.json import JSONFormat
from cloudevents.core.v1.event import CloudEvent
from cloudevents.v1 import conversion as first_conversion
from cloudevents.v1 import http as first_http
from jsonschema import Draft7Validator
from kafka import KafkaConsumer, KafkaProducer, TopicPartition

from daemon.http.documents import DOCUMENTS
from tests.daemon.base import START, at, event, order, vessel, window
from tests.daemon.harness import daemon_in
from tests.daemon.http.schemas.checking import check, check_within
from tests.support.daemon_process import eventually

SOURCE = "//erp/Macaé?a=1&b=50%25"
TIME = (START + timedelta(microseconds=250)).astimezone(timezone(timedelta(hours=2)))
EXTENSIONS = {"subject": "cargo", "traceparent": "00-0af7-b7ad-01", "attempt": 2, "partitionkey": "P-51"}
FORMS = {
    "plain": ({}, dict),
    "extended": (EXTENSIONS | {"datacontenttype": "application/json; charset=utf-8"}, dict),
    "as bytes": ({"datacontenttype": "application/json"}, lambda data: json.dumps(data).encode()),
}


def placing(name, form="plain", **changes):
    attributes, packed = FORMS[form]
    required = {"id": f'{name} +50% "ø"', "source": SOURCE, "type": "order.placed", "time": TIME}
    return CloudEvent(required | attributes, packed(order(name, **changes)["data"]))


def assert_stored_as_made(daemon, name):
    (stored, *_) = daemon.get(f"/v1/orders/{name}").json()["history"]
    read, made = JSONFormat().read(None, json.dumps(stored)), placing(name)
    assert (read.get_attributes(), read.get_data()) == (made.get_attributes(), made.get_data())


@pytest.fixture(scope="module")
def daemon(tmp_path_factory):
    with daemon_in(tmp_path_factory.mktemp("base")) as client:
        yield client


def post(daemon, message):
    return daemon.post("/v1/events", content=message.body, headers=message.headers).json()


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("modes", [("binary", "structured"), ("structured", "binary")], ids=" then ".join)
def test_over_http_an_event_is_the_same_in_either_mode(daemon, modes, form):
    name = f"Æ {modes[0]} {form}"
    first, again = (post(daemon, getattr(http, f"to_{mode}_event")(placing(name, form))) for mode in modes)
    assert (first["accepted"], again["duplicates"]) == (1, 1), (first, again)
    assert_stored_as_made(daemon, name)


@pytest.mark.parametrize("mode", ["binary", "structured"])
def test_the_first_interface_of_the_sdk_works_too(daemon, mode):
    attributes = {"source": "erp", "type": "order.placed", "time": "2027-01-04T02:00:00+02:00"}
    made = first_http.CloudEvent(attributes, order(mode)["data"])
    headers, body = getattr(first_conversion, f"to_{mode}")(made)
    assert daemon.post("/v1/events", content=body, headers=headers).json()["accepted"] == 1
    assert daemon.get(f"/v1/orders/{mode}").json()["history"][0]["time"] == at(0)


def test_a_batch_is_taken_event_by_event(daemon):
    events = [*(placing(f"batch {form}", form) for form in FORMS), placing("negative", quantity=-1)]
    body = b"[%s]" % b",".join(map(JSONFormat().write, events))
    receipt = post(daemon, http.HTTPMessage({"content-type": "application/cloudevents-batch+json"}, body))
    assert (receipt["accepted"], [refusal["index"] for refusal in receipt["rejected"]]) == (3, [3])


def test_a_bad_event_in_binary_mode_is_rejected_with_its_cause(daemon):
    (refusal,) = post(daemon, http.to_binary_event(placing("bad", quantity="4")))["rejected"]
    assert (refusal["id"], refusal["reason"]) == (placing("bad").get_id(), "data.quantity: must be a number")


def test_over_kafka_both_modes_are_accepted_and_all_that_is_sent_is_read(tmp_path, topics):
    modes = {"binary": kafka.to_binary_event, "structured": kafka.to_structured_event}
    messages = {
        f"{mode}, {form}": modes[mode](placing(f"{mode}, {form}", form)) for mode in modes for form in FORMS
    }
    with daemon_in(tmp_path, kafka=topics.section) as daemon:
        eventually(lambda: daemon.get("/readyz").is_success)
        with closing(KafkaProducer(bootstrap_servers=topics.address)) as producer:
            headers = kafka.to_binary_event(placing("bad")).headers
            for message in (kafka.KafkaMessage(headers, None, b"\xff"), *messages.values()):
                producer.send(
                    f"{topics.prefix}.orders", message.value, None, list(message.headers.items())
                ).get()
        daemon.plan_for(len(messages))
        for name in messages:
            assert_stored_as_made(daemon, name)
        daemon.plan_after(vessel("V1"), window("Tur å", 10))
        last = daemon.plan_after(event("berth.cancelled", 1, trip="Tur å"))
        eventually(lambda: topics.read("plans")[-1].version >= last["version"])
    assert {
        kind for topic in ("plans", "assignments", "rejected") for kind in read_by_sdk(topics, topic)
    } == {
        "plan.published",
        "trip.assigned",
        "tombstone",
        "event.rejected",
    }


def read_by_sdk(topics, topic):
    """The type of each message, which must also be as the AsyncAPI document and its own schema say."""
    asyncapi = DOCUMENTS["asyncapi"]()
    for record in records_of(topics, topic):
        headers, kind = dict(record.headers), "tombstone"
        if record.value is not None:
            read = kafka.from_kafka_event(kafka.KafkaMessage(headers, record.key, record.value))
            kind = read.get_type()
            check(
                read.get_data(),
                {"plans": "plan", "assignments": "assignment", "rejected": "rejection"}[topic],
            )
        described = asyncapi["channels"][topic]["messages"][kind]
        check_within(asyncapi, described["payload"], json.loads(record.value or "null"), Draft7Validator)
        Draft7Validator(described["headers"]).validate(
            {name: value.decode() for name, value in headers.items()}
        )
        yield kind


def records_of(topics, topic):
    partition, records = TopicPartition(f"{topics.prefix}.{topic}", 0), []
    with closing(KafkaConsumer(bootstrap_servers=topics.address, auto_offset_reset="earliest")) as consumer:
        consumer.assign([partition])
        end = consumer.end_offsets([partition])[partition]
        eventually(
            lambda: records.extend(consumer.poll(timeout_ms=100).get(partition, [])) or len(records) >= end
        )
    return records
