"""Reads every partition of the input topics, from the offsets in the store."""

import math
import threading
import time
from collections.abc import Callable
from contextlib import closing

import structlog
from kafka import KafkaAdminClient, KafkaConsumer, TopicPartition

from daemon.config import KafkaSettings
from daemon.intake import Incoming, Intake
from daemon.kafka.clients import (
    INPUT_TOPICS,
    TIMEOUT_SECONDS,
    TopicLayout,
    create_topics,
    describe_topics,
    new_admin,
    new_consumer,
)
from daemon.metrics import Metrics
from daemon.store.records import Position
from daemon.store.store import Store

log = structlog.get_logger(__name__)

_SURVEY_EVERY_SECONDS = 2.0


class Reader:
    def __init__(
        self,
        settings: KafkaSettings,
        intake: Intake,
        store: Store,
        metrics: Metrics,
        on_caught_up: Callable[[], None],
    ) -> None:
        """`on_caught_up` is called each time that the reader becomes ready."""
        self._on_caught_up = on_caught_up
        self.connected = False
        self.lag = 0
        """Messages known to be waiting."""
        self._settings = settings
        self._topics = [settings.topic(name) for name in INPUT_TOPICS]
        self._intake = intake
        self._store = store
        self._metrics = metrics
        self._progress = threading.Condition()
        self._asked_at = self._complete_at = -math.inf

    @property
    def ready(self) -> bool:
        """Whether Kafka answers, and what it held on connecting has been read."""
        return self.connected and self._complete_at > -math.inf

    @property
    def behind(self) -> bool:
        return self.lag > 0 or not self.ready

    def catch_up(self, timeout_seconds: float) -> bool:
        """Wait until every message that is on any partition now has been stored."""
        with self._progress:
            self._asked_at = asked_at = time.monotonic()
            self._progress.wait_for(
                lambda: self._complete_at >= asked_at or not self.connected, timeout_seconds
            )
            return self._complete_at >= asked_at

    def run(self, stopping: threading.Event) -> None:
        """Read until `stopping` is set. After an error, call it again: it resumes from the store."""
        create_topics(self._settings)
        try:
            with closing(new_admin(self._settings)) as admin:
                while not stopping.is_set():
                    with closing(new_consumer(self._settings)) as consumer:
                        self._read(admin, consumer, stopping)
        finally:
            with self._progress:
                self.connected, self._complete_at = False, -math.inf
                self._progress.notify_all()

    def _read(self, admin: KafkaAdminClient, consumer: KafkaConsumer, stopping: threading.Event) -> None:
        """Read in laps, each up to the ends seen at its start. Returns if the topics change shape."""
        layout = describe_topics(admin, self._topics)
        partitions = [TopicPartition(name, number) for name in layout for number in layout[name].partitions]
        self._seek(consumer, partitions, layout)
        self.connected = True
        log.info("reading from Kafka", topics=self._topics, partitions=len(partitions))
        while not stopping.is_set():
            started = time.monotonic()
            if describe_topics(admin, self._topics) != layout:
                return
            ends = consumer.end_offsets(partitions)
            while self._behind(consumer, ends) and not stopping.is_set():
                if not self._poll(consumer, layout) and time.monotonic() > started + TIMEOUT_SECONDS:
                    # A broker that has gone looks like a quiet one. The next lap's questions tell.
                    break
            if not self._behind(consumer, ends):
                self._mark_complete(started)
            next_lap = started + _SURVEY_EVERY_SECONDS
            while self._asked_at <= started and time.monotonic() < next_lap and not stopping.is_set():
                self._poll(consumer, layout)

    def _mark_complete(self, lap_started: float) -> None:
        with self._progress:
            was_ready, self._complete_at = self.ready, lap_started
            self._progress.notify_all()
        if not was_ready:
            self._on_caught_up()

    def _seek(
        self, consumer: KafkaConsumer, partitions: list[TopicPartition], layout: dict[str, TopicLayout]
    ) -> None:
        stored = {TopicPartition(at.topic, at.partition): at for at in self._store.positions()}
        firsts, ends = consumer.beginning_offsets(partitions), consumer.end_offsets(partitions)
        consumer.assign(partitions)
        for partition in partitions:
            offset, position = firsts[partition], stored.get(partition)
            if position is None:
                pass
            elif position.topic_id != layout[partition.topic].id or position.next_offset > ends[partition]:
                self._report_gap("the topic was made anew, and is read from its start", position)
            elif position.next_offset < offset:
                self._report_gap(f"retention removed the messages before offset {offset} unread", position)
            else:
                offset = position.next_offset
            consumer.seek(partition, offset)

    def _report_gap(self, cause: str, position: Position) -> None:
        self._metrics.offset_gaps.inc()
        log.error("events may have been lost", cause=cause, **position._asdict())

    def _poll(self, consumer: KafkaConsumer, layout: dict[str, TopicLayout]) -> bool:
        batches = consumer.poll(timeout_ms=50)
        messages = [
            Incoming(record.value or b"", f"{record.topic}:{record.partition}:{record.offset}")
            for records in batches.values()
            for record in records
        ]
        positions = [
            Position(topic, partition, layout[topic].id, records[-1].offset + 1)
            for (topic, partition), records in batches.items()
        ]
        lag = self._behind(consumer, {part: consumer.highwater(part) or 0 for part in consumer.assignment()})
        if messages:
            self.lag = lag + len(messages)
            self._intake.take(messages, positions)
        self.lag = lag
        return bool(messages)

    @staticmethod
    def _behind(consumer: KafkaConsumer, ends: dict[TopicPartition, int]) -> int:
        positions = {part: consumer.position(part, 1000 * TIMEOUT_SECONDS) or 0 for part in ends}
        return sum(max(0, end - positions[part]) for part, end in ends.items())
