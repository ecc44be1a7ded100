"""Produces messages to Kafka, and waits until it has acknowledged them."""

from collections.abc import Iterable
from itertools import groupby

from kafka import KafkaProducer
from kafka.errors import MessageSizeTooLargeError, RecordListTooLargeError
from kafka.producer.future import FutureRecordMetadata

from daemon.config import KafkaSettings
from daemon.kafka.clients import DELIVERY_SECONDS, OUTPUT_PARTITION
from daemon.store import Message

_TOO_LARGE = (MessageSizeTooLargeError, RecordListTooLargeError)


def deliver(producer: KafkaProducer, settings: KafkaSettings, messages: Iterable[Message]) -> list[Message]:
    """Send the messages in order. Returns those that are too large for their topic."""
    too_large = []
    # Kafka keeps no order between topics, and whoever has read a plan counts on its assignments being there.
    for _, run in groupby(messages, key=lambda message: message.topic):
        receipts = []
        for message in run:
            try:
                receipts.append((message, _send(producer, settings, message)))
            except _TOO_LARGE:
                too_large.append(message)
        for message, receipt in receipts:
            try:
                receipt.get(DELIVERY_SECONDS)
            except _TOO_LARGE:
                too_large.append(message)
    return too_large


def _send(producer: KafkaProducer, settings: KafkaSettings, message: Message) -> FutureRecordMetadata:
    key, value = (None if text is None else text.encode() for text in (message.key, message.value))
    headers = [("version", str(message.version).encode())]
    if value is not None:
        headers.append(("content-type", b"application/cloudevents+json"))
    return producer.send(settings.topic(message.topic), value, key, headers, OUTPUT_PARTITION)
