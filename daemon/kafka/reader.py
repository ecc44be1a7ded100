"""Reads every partition of the input topics, from the offsets in the store."""

import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress

import structlog
from kafka import KafkaAdminClient, KafkaConsumer, TopicPartition
from kafka.consumer.fetcher import ConsumerRecord
from kafka.errors import KafkaError, OffsetOutOfRangeError

from daemon.config import KafkaSettings
from daemon.ingest.binary_mode import from_kafka
from daemon.ingest.intake import Incoming, Intake
from daemon.kafka import clients
from daemon.kafka.clients import TopicLayout, describe_topics, messages_before
from daemon.kafka.committer import Committer
from daemon.kafka.progress import ReaderProgress
from daemon.kafka.resuming import OffsetRange, start_positions
from daemon.runtime.metrics import Metrics
from daemon.store import Position, Store
from replanner.errors import InputError

log = structlog.get_logger(__name__)

_PASS_EVERY_SECONDS = 2.0

_Layouts = dict[str, TopicLayout]


class Reader(ReaderProgress):
    def __init__(
        self,
        settings: KafkaSettings,
        intake: Intake,
        store: Store,
        metrics: Metrics,
        on_caught_up: Callable[[], None],
    ) -> None:
        """`on_caught_up` is called each time that the reader becomes ready."""
        super().__init__()
        self._on_caught_up = on_caught_up
        self._settings = settings
        self._topics = [settings.topic(name) for name in clients.INPUT_TOPICS]
        self._intake = intake
        self._store = store
        self._metrics = metrics
        self._committer: Committer

    def run(self, stopping: threading.Event) -> None:
        """Read until `stopping` is set. After an error, call it again: it resumes from the store."""
        try:
            clients.create_topics(self._settings)
            with closing(clients.new_admin(self._settings)) as admin:
                while not stopping.is_set():
                    # An offset that has gone is found again, and reported, as the next consumer starts.
                    with (
                        closing(clients.new_consumer(self._settings)) as consumer,
                        suppress(OffsetOutOfRangeError),
                        Committer(self._intake) as self._committer,
                    ):
                        self._read(admin, consumer, stopping)
        except Exception as error:
            self._reset(connected=self.connected and not isinstance(error, KafkaError))
            raise
        self._reset(connected=False)

    def _read(self, admin: KafkaAdminClient, consumer: KafkaConsumer, stopping: threading.Event) -> None:
        """Read until `stopping` is set, or a topic gains partitions or is created again."""
        layouts = describe_topics(admin, self._topics)
        ranges = _offset_ranges(consumer, layouts)
        self.connected = True
        if describe_topics(admin, self._topics) != layouts:
            return
        self._seek(consumer, ranges)
        while not stopping.is_set():
            started = time.monotonic()
            if describe_topics(admin, self._topics) != layouts:
                return
            ends = consumer.end_offsets(list(consumer.assignment()))
            while messages_before(consumer, ends) and not stopping.is_set():
                if not self._poll(consumer, layouts) and time.monotonic() > started + clients.TIMEOUT_SECONDS:
                    # A dead broker looks like a quiet one. The next pass's requests show which it is.
                    break
            if not messages_before(consumer, ends):
                self._end_pass(started)
            while not (stopping.is_set() or self._is_pass_due(started)):
                self._poll(consumer, layouts)

    def _is_pass_due(self, last_started: float) -> bool:
        return self._is_awaited_since(last_started) or time.monotonic() > last_started + _PASS_EVERY_SECONDS

    def _end_pass(self, started: float) -> None:
        self._committer.flush()
        was_ready = self.ready
        self._complete(started)
        if not was_ready:
            self._on_caught_up()

    def _seek(self, consumer: KafkaConsumer, ranges: list[OffsetRange]) -> None:
        partitions = [TopicPartition(offsets.topic, offsets.partition) for offsets in ranges]
        stored = self._store.positions()
        found = start_positions(ranges, stored)
        consumer.assign(partitions)
        for partition, start in zip(partitions, found, strict=True):
            consumer.seek(partition, start.position.next_offset)
        # A loss is stored as a rejection in the commit that moves past it, so it is listed exactly once.
        losses = [_loss(position, cause) for position, cause in found if cause]
        if moved := [position for position, _ in found if position not in stored]:
            self._intake.take(losses, moved)
        for loss in losses:
            self._metrics.offset_gaps.inc()
            log.error("events may have been lost", origin=loss.origin, reason=loss.fault)
        log.info("reading from Kafka", topics=self._topics, partitions=len(partitions))

    def _poll(self, consumer: KafkaConsumer, layouts: _Layouts) -> bool:
        batches = consumer.poll(timeout_ms=50)
        messages = [_incoming(record) for records in batches.values() for record in records]
        positions = [
            Position(topic, partition, layouts[topic].id, records[-1].offset + 1)
            for (topic, partition), records in batches.items()
        ]
        ends = {part: consumer.highwater(part) or 0 for part in consumer.assignment()}
        lag = messages_before(consumer, ends)
        if messages:
            self.lag = lag + len(messages) + self._committer.unstored
            self._committer.add(messages, positions)
        if not (messages and lag):
            self._committer.flush()
            self.lag = lag
        return bool(messages)


def _offset_ranges(consumer: KafkaConsumer, layouts: _Layouts) -> list[OffsetRange]:
    partitions = [TopicPartition(name, number) for name in layouts for number in layouts[name].partitions]
    firsts, ends = consumer.beginning_offsets(partitions), consumer.end_offsets(partitions)
    return [
        OffsetRange(part.topic, part.partition, layouts[part.topic].id, firsts[part], ends[part])
        for part in partitions
    ]


def _incoming(record: ConsumerRecord) -> Incoming:
    value, origin = record.value or b"", f"{record.topic}:{record.partition}:{record.offset}"
    try:
        return Incoming(from_kafka(value, record.headers) if record.headers else value, origin)
    except InputError as error:
        return Incoming(value, origin, str(error))


def _loss(at: Position, cause: str) -> Incoming:
    return Incoming(b"", f"{at.topic}:{at.partition}:{at.next_offset}", f"events may have been lost: {cause}")
