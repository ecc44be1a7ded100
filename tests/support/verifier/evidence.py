"""Gathers what the verifier checks, from the topics and the HTTP routes.

The sender of the events logs what was acknowledged on a topic of its own, `PREFIX.sender-log`, since an HTTP
answer leaves no trace in Kafka, and an input topic may have been deleted. Each message there is one of:

    {"acknowledged": EVENT}       Kafka or HTTP has taken this valid event
    {"malformed": ORIGIN}         Kafka has taken a malformed one, at topic:partition:offset
    {"removed": TOPIC}            unread events were removed from this topic
    {"served": [VERSION, DIGEST]} GET /v1/plan gave this plan
"""

import hashlib
import json
import time
from contextlib import closing
from typing import Any, NamedTuple
from urllib.parse import quote

import httpx
from kafka import KafkaConsumer, TopicPartition

Json = dict[str, Any]

_TIMEOUT_SECONDS = 120


class TopicRecord(NamedTuple):
    key: str | None
    version: int
    data: Json | None
    """None is a tombstone."""


class Evidence(NamedTuple):
    acknowledged: list[Json]
    """Each distinct event once."""
    malformed: list[str]
    removed: list[str]
    served: list[tuple[int, str]]
    plans: list[TopicRecord]
    assignments: list[TopicRecord]
    rejections_sent: list[Json]
    rejections_listed: list[Json]
    plan: Json | None
    """The plan that `GET /v1/plan` gives now."""
    ready: bool
    orders: dict[str, Json | None]
    """`GET /v1/orders/{id}` for each order that an acknowledged event names."""
    routes: dict[str, Json]
    """As `GET /v1/base` gives them."""

    @property
    def plan_documents(self) -> list[Json]:
        """Each version once, in order."""
        by_version = {record.version: record.data for record in self.plans if record.data}
        return [by_version[version] for version in sorted(by_version)]


def digest(plan: Json) -> str:
    return hashlib.sha256(json.dumps(plan, sort_keys=True).encode()).hexdigest()


def gather(bootstrap_servers: str, prefix: str, url: str) -> Evidence:
    with (
        closing(KafkaConsumer(bootstrap_servers=bootstrap_servers, fetch_max_wait_ms=50)) as consumer,
        httpx.Client(base_url=url, timeout=_TIMEOUT_SECONDS, trust_env=False) as http,
    ):
        log = [json.loads(message.value) for message in _read(consumer, f"{prefix}.sender-log")]

        def logged(kind: str) -> list[Any]:
            return [entry[kind] for entry in log if kind in entry]

        def records(topic: str) -> list[TopicRecord]:
            return [_record(message) for message in _read(consumer, f"{prefix}.{topic}")]

        events = list({event["id"]: event for event in logged("acknowledged")}.values())
        names = {event["data"]["order"] for event in events if "order" in event["data"]}
        orders = {name: _found(http, f"/v1/orders/{quote(name, safe='')}") for name in names}
        return Evidence(
            events,
            logged("malformed"),
            logged("removed"),
            [(version, plan_digest) for version, plan_digest in logged("served")],
            records("plans"),
            records("assignments"),
            [record.data or {} for record in records("rejected")],
            _rejections(http),
            _found(http, "/v1/plan"),
            http.get("/readyz").is_success,
            orders,
            (_found(http, "/v1/base") or {})["routes"],
        )


def _read(consumer: KafkaConsumer, topic: str) -> list[Any]:
    """Read a topic one partition after another, the most awkward order in which a reader may get it."""
    messages = []
    for number in sorted(consumer.partitions_for_topic(topic)):
        partition, deadline = TopicPartition(topic, number), time.monotonic() + _TIMEOUT_SECONDS
        consumer.assign([partition])
        consumer.seek(partition, consumer.beginning_offsets([partition])[partition])
        end = consumer.end_offsets([partition])[partition]
        while consumer.position(partition) < end:
            messages += consumer.poll(timeout_ms=100).get(partition, [])
            if time.monotonic() > deadline:
                raise TimeoutError(f"{topic} could not be read to its end")
    return messages


def _record(message: Any) -> TopicRecord:
    data = None if message.value is None else json.loads(message.value)["data"]
    return TopicRecord(message.key and message.key.decode(), int(dict(message.headers)["version"]), data)


def _found(http: httpx.Client, path: str) -> Json | None:
    answer = http.get(path)
    return None if answer.status_code == httpx.codes.NOT_FOUND else dict(answer.raise_for_status().json())


def _rejections(http: httpx.Client) -> list[Json]:
    listed: list[Json] = []
    while True:
        before = {"before": listed[-1]["sequence"]} if listed else {}
        if not (page := http.get("/v1/rejected", params=before).raise_for_status().json()):
            return listed
        listed += page
