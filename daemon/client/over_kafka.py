"""Produces to the daemon's input topics, and reads its plans topic."""

import json
from collections.abc import Sequence
from typing import Any

from kafka import KafkaConsumer, TopicPartition
from kafka.errors import MessageSizeTooLargeError

from daemon.config import KafkaSettings, Settings
from daemon.ingest.receipt import Receipt, Refusal
from daemon.kafka.clients import DELIVERY_SECONDS, create_topics, new_consumer, new_producer
from replanner.errors import InputError
from replanner.events import MAX_EVENT_BYTES, TOPICS, decode
from replanner.tables.facts.message import TOPIC


class KafkaConnection:
    def __init__(self, kafka: KafkaSettings, settings: Settings) -> None:
        self._kafka = kafka
        self._settings = settings
        self._consumer: KafkaConsumer | None = None
        self._ends: dict[TopicPartition, int] = {}
        self._plan: dict[str, Any] | None = None
        create_topics(kafka)
        self._producer = new_producer(kafka)

    def send(self, events: Sequence[bytes]) -> Receipt:
        """Produce the events. The daemon does not answer, so the receipt only says which are well formed."""
        receipt, deliveries = Receipt(), []
        for index, payload in enumerate(events):
            try:
                event = decode(payload, self._settings, None)
            except InputError as error:
                receipt.rejected.append(Refusal.of(index, payload, str(error)))
                # Sent anyway, so that the daemon lists it as rejected, unless it may be too large for Kafka.
                if len(payload) <= 2 * MAX_EVENT_BYTES:
                    deliveries.append(self._producer.send(self._kafka.topic("orders"), payload))
            else:
                receipt.accepted += 1
                topic = self._kafka.topic(TOPICS[event.type])
                deliveries.append(self._producer.send(topic, payload, event.key.encode()))
        for delivery in deliveries:
            delivery.get(DELIVERY_SECONDS)
        return receipt

    def send_table(self, message: bytes) -> None:
        """Produce a table message. All have the same key, so they arrive in the order sent."""
        topic = self._kafka.topic(TOPIC)
        try:
            self._producer.send(topic, message, b"tables").get(DELIVERY_SECONDS)
        except MessageSizeTooLargeError:
            raise InputError(
                "the tables are too large for one message, and none was sent: send them with --url, "
                f"or raise max.message.bytes on {topic}"
            ) from None

    def plan(self) -> dict[str, Any] | None:
        consumer = self._consumer = self._consumer or self._consumer_at_last_plan()
        while True:
            for records in consumer.poll(timeout_ms=20).values():
                plan = json.loads(records[-1].value)["data"]
                if self._plan is None or plan["version"] > self._plan["version"]:
                    self._plan = plan
            if all(consumer.position(partition) >= end for partition, end in self._ends.items()):
                return self._plan

    def close(self) -> None:
        self._producer.close(timeout=DELIVERY_SECONDS)
        if self._consumer is not None:
            self._consumer.close()

    def _consumer_at_last_plan(self) -> KafkaConsumer:
        consumer, topic = new_consumer(self._kafka), self._kafka.topic("plans")
        partitions = [TopicPartition(topic, number) for number in consumer.partitions_for_topic(topic)]
        consumer.assign(partitions)
        self._ends = consumer.end_offsets(partitions)
        for partition, first in consumer.beginning_offsets(partitions).items():
            consumer.seek(partition, max(first, self._ends[partition] - 1))
        return consumer
