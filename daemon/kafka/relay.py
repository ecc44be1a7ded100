"""Sends the outbox to Kafka, in order and at least once."""

import threading

import structlog
from kafka import KafkaProducer
from kafka.errors import MessageSizeTooLargeError, RecordListTooLargeError

from daemon.config import KafkaSettings
from daemon.kafka.clients import DELIVERY_SECONDS, create_topics, new_producer
from daemon.metrics import Metrics
from daemon.store.records import Message
from daemon.store.store import Store

log = structlog.get_logger(__name__)

_BATCH_MESSAGES = 200


class Relay:
    def __init__(self, settings: KafkaSettings, store: Store, metrics: Metrics) -> None:
        self._settings = settings
        self._store = store
        self._metrics = metrics

    def run(self, stopping: threading.Event) -> None:
        """Send until `stopping` is set and the outbox is empty. After an error, call it again."""
        create_topics(self._settings)
        producer = new_producer(self._settings)
        try:
            while True:
                last_pass = stopping.is_set()
                self._store.outgoing.clear()
                while unsent := self._store.unsent(_BATCH_MESSAGES):
                    self._send(producer, list(unsent.values()))
                    self._store.mark_sent(max(unsent))
                if last_pass:
                    return
                self._store.outgoing.wait(0.5)
        finally:
            # Were it left with messages in hand, it could deliver them after its successor's newer ones.
            producer.close(timeout=DELIVERY_SECONDS)

    def _send(self, producer: KafkaProducer, messages: list[Message]) -> None:
        receipts = []
        for message in messages:
            key, value = (None if text is None else text.encode() for text in (message.key, message.value))
            headers = [("version", str(message.version).encode())]
            if value is not None:
                headers.append(("content-type", b"application/cloudevents+json"))
            try:
                receipt = producer.send(self._settings.topic(message.topic), value, key, headers)
            except MessageSizeTooLargeError:
                self._give_up(message)
            else:
                receipts.append((message, receipt))
        for message, receipt in receipts:
            try:
                receipt.get(DELIVERY_SECONDS)
            except (MessageSizeTooLargeError, RecordListTooLargeError):
                self._give_up(message)

    def _give_up(self, message: Message) -> None:
        """No retry would succeed, and every later message would wait behind this one for ever."""
        self._metrics.messages_dropped.inc()
        log.error(
            "message too large for its topic: raise the topic's max.message.bytes",
            topic=self._settings.topic(message.topic),
            version=message.version,
        )
