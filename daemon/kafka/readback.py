"""Reads the plans and assignments topics back, since a former leader or others may write to them."""

import time
from collections.abc import Iterator

from kafka import KafkaAdminClient, KafkaConsumer, TopicPartition
from kafka.consumer.fetcher import ConsumerRecord
from kafka.errors import KafkaTimeoutError

from daemon.config import KafkaSettings
from daemon.kafka.clients import OUTPUT_PARTITION, TIMEOUT_SECONDS, describe_topics, messages_before
from daemon.store import Message

READ_BACK_TOPICS = ("plans", "assignments")

_PLANS_READ_AT_START = 10
"""How many of the last plans to read for the highest version. Stale ones may have followed it."""
_VERSION_DIGITS = 15


class Readback:
    def __init__(self, settings: KafkaSettings, admin: KafkaAdminClient, consumer: KafkaConsumer) -> None:
        self._admin = admin
        self._consumer = consumer
        self._names = {
            TopicPartition(settings.topic(name), OUTPUT_PARTITION): name for name in READ_BACK_TOPICS
        }
        self._topic_ids = self._ids_now()
        consumer.assign(list(self._names))
        ends = consumer.end_offsets(list(self._names))
        for partition, first in consumer.beginning_offsets(list(self._names)).items():
            recent = ends[partition] - _PLANS_READ_AT_START if self._names[partition] == "plans" else first
            consumer.seek(partition, max(first, recent))

    def topics_were_recreated(self) -> bool:
        """Whether either topic has been deleted and created again since reading began."""
        return self._ids_now() != self._topic_ids

    def new_messages(self) -> Iterator[Message]:
        """The messages since the last call, up to the topics' ends."""
        ends, heard_at = self._consumer.end_offsets(list(self._names)), time.monotonic()
        while messages_before(self._consumer, ends):
            for partition, records in self._consumer.poll(timeout_ms=200).items():
                yield from filter(None, (_message(self._names[partition], record) for record in records))
                heard_at = time.monotonic()
            if time.monotonic() > heard_at + TIMEOUT_SECONDS:
                raise KafkaTimeoutError("the plans and assignments topics could not be read to their ends")

    def _ids_now(self) -> dict[str, str]:
        layouts = describe_topics(self._admin, (partition.topic for partition in self._names))
        return {topic: layout.id for topic, layout in layouts.items()}


def _message(topic: str, record: ConsumerRecord) -> Message | None:
    """A record as a message, with version 0 if it has none. None if its key could not be a trip's id."""
    key = (record.key or b"").decode(errors="surrogateescape")
    if topic == "assignments" and any(letter == "\0" or "\ud800" <= letter <= "\udfff" for letter in key):
        return None
    stated = dict(record.headers).get("version") or b""
    version = int(stated) if stated.isdigit() and len(stated) <= _VERSION_DIGITS else 0
    value = None if record.value is None else record.value.decode(errors="replace")
    return Message(topic, key, value, version)
