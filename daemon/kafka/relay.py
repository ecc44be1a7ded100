"""Sends the outbox to Kafka, in order and at least once, and checks that the topics match the store.

They can differ after a former leader sends its last messages, a topic is created again, or a store is
restored.
"""

import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import dataclass, field

import structlog
from kafka import KafkaProducer

from daemon.config import KafkaSettings
from daemon.kafka.clients import DELIVERY_SECONDS, create_topics, new_admin, new_consumer, new_producer
from daemon.kafka.readback import READ_BACK_TOPICS, Readback
from daemon.kafka.sender import deliver
from daemon.kafka.topic_state import TopicState
from daemon.planning.publisher import Republish
from daemon.runtime.metrics import Metrics
from daemon.store import Message, Store

log = structlog.get_logger(__name__)

_BATCH_MESSAGES = 200
_READ_BACK_EVERY_SECONDS = 1.0
_OUTBOX_WAIT_SECONDS = 0.5


@dataclass
class Relay:
    settings: KafkaSettings
    store: Store
    metrics: Metrics
    on_topic_mismatch: Callable[[Republish], None]
    """Called when the topics differ from the store."""
    connected: bool = field(default=False, init=False)
    _topic_state: TopicState = field(default_factory=TopicState, init=False)
    _compared: bool = field(default=False, init=False)
    """Whether the topics' state has been compared with the store since either last changed."""

    def run(self, stopping: threading.Event) -> None:
        """Send until `stopping` is set and the outbox is empty. After an error, call it again."""
        create_topics(self.settings)
        with ExitStack() as stack:
            admin = stack.enter_context(closing(new_admin(self.settings)))
            consumer = stack.enter_context(closing(new_consumer(self.settings)))
            producer = new_producer(self.settings)
            # Left open, it could deliver its queued messages after the next producer's newer ones.
            stack.callback(producer.close, timeout=DELIVERY_SECONDS)
            try:
                self._relay(producer, Readback(self.settings, admin, consumer), stopping)
            finally:
                self.connected = False

    def _relay(self, producer: KafkaProducer, readback: Readback, stopping: threading.Event) -> None:
        self._topic_state, self._compared = TopicState(), False
        while not (stopping.is_set() or readback.topics_were_recreated()):
            for message in readback.new_messages():
                self._apply(message)
            self.connected = True
            self._compare()
            until = time.monotonic() + _READ_BACK_EVERY_SECONDS
            while self._empty_outbox(producer, stopping) and time.monotonic() < until:
                self.store.outgoing.wait(_OUTBOX_WAIT_SECONDS)
        if self.connected and stopping.is_set():
            self._empty_outbox(producer, stopping)

    def _empty_outbox(self, producer: KafkaProducer, stopping: threading.Event) -> bool:
        """Send every waiting message. Returns whether to carry on."""
        self.store.outgoing.clear()
        while unsent := self.store.unsent(_BATCH_MESSAGES):
            fresh = [message for message in unsent.values() if not self._topic_state.has_version_of(message)]
            for message in deliver(producer, self.settings, fresh):
                self._drop(message)
            self.store.mark_sent(max(unsent))
            self._compared = False
        return not stopping.is_set()

    def _apply(self, message: Message) -> None:
        self._topic_state.apply(message)
        self._compared = False

    def _compare(self) -> None:
        if self._compared:
            return
        plan, assignments = self.store.plan(), self.store.assignments()
        # Only this thread empties the outbox: if it is empty now, all that was just read has been sent.
        if self.store.unsent(1):
            return
        self._compared = True
        if republish := self._topic_state.republish_for(plan, assignments):
            self.on_topic_mismatch(republish)
        else:
            self._topic_state.forget_withdrawn()

    def _drop(self, message: Message) -> None:
        """Drop a message that is too large for its topic, since it would block every later one."""
        self.metrics.messages_dropped.inc()
        log.error(
            "message too large for its topic: raise the topic's max.message.bytes",
            topic=self.settings.topic(message.topic),
            version=message.version,
        )
        if message.topic in READ_BACK_TOPICS:
            # Count it as sent, since publishing it again would fail too.
            self._apply(message)
