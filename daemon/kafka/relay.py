"""Sends the outbox to Kafka, in order and at least once, and sees that the topics end equal to the store.

They can differ: a deposed leader sends what it had in hand, a topic is made anew, a store is restored.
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
from daemon.kafka.mirror import Mirror
from daemon.kafka.readback import MIRRORED_TOPICS, Readback
from daemon.kafka.sender import deliver
from daemon.metrics import Metrics
from daemon.planning.publisher import Mend
from daemon.store.records import Message
from daemon.store.store import Store

log = structlog.get_logger(__name__)

_BATCH_MESSAGES = 200
_READ_BACK_EVERY_SECONDS = 1.0
_GLANCE_SECONDS = 0.5


@dataclass
class Relay:
    settings: KafkaSettings
    store: Store
    metrics: Metrics
    on_astray: Callable[[Mend], None]
    """Called when the topics differ from the store."""
    connected: bool = field(default=False, init=False)
    _mirror: Mirror = field(default_factory=Mirror, init=False)
    _compared: bool = field(default=False, init=False)
    """Whether the mirror, as it is now, has been held against the store."""

    def run(self, stopping: threading.Event) -> None:
        """Send until `stopping` is set and the outbox is empty. After an error, call it again."""
        create_topics(self.settings)
        with ExitStack() as stack:
            admin = stack.enter_context(closing(new_admin(self.settings)))
            consumer = stack.enter_context(closing(new_consumer(self.settings)))
            producer = new_producer(self.settings)
            # Were it left with messages in hand, it could deliver them after its successor's newer ones.
            stack.callback(producer.close, timeout=DELIVERY_SECONDS)
            try:
                self._relay(producer, Readback(self.settings, admin, consumer), stopping)
            finally:
                self.connected = False

    def _relay(self, producer: KafkaProducer, readback: Readback, stopping: threading.Event) -> None:
        self._mirror, self._compared = Mirror(), False
        while not (stopping.is_set() or readback.is_of_old_topics()):
            for message in readback.news():
                self._see(message)
            self.connected = True
            self._compare()
            until = time.monotonic() + _READ_BACK_EVERY_SECONDS
            while self._empty_outbox(producer, stopping) and time.monotonic() < until:
                self.store.outgoing.wait(_GLANCE_SECONDS)
        if self.connected and stopping.is_set():
            self._empty_outbox(producer, stopping)

    def _empty_outbox(self, producer: KafkaProducer, stopping: threading.Event) -> bool:
        """Whether to carry on afterwards."""
        self.store.outgoing.clear()
        while unsent := self.store.unsent(_BATCH_MESSAGES):
            fresh = [message for message in unsent.values() if not self._mirror.outdates(message)]
            for message in deliver(producer, self.settings, fresh):
                self._give_up(message)
            self.store.mark_sent(max(unsent))
            self._compared = False
        return not stopping.is_set()

    def _see(self, message: Message) -> None:
        self._mirror.see(message)
        self._compared = False

    def _compare(self) -> None:
        if self._compared:
            return
        plan, assignments = self.store.plan(), self.store.assignments()
        # Only this thread empties the outbox: if it is empty now, all that was just read has been sent.
        if self.store.unsent(1):
            return
        self._compared = True
        if mend := self._mirror.mend_for(plan, assignments):
            self.on_astray(mend)
        else:
            self._mirror.forget_withdrawn()

    def _give_up(self, message: Message) -> None:
        """Every later message would wait behind this one for ever."""
        self.metrics.messages_dropped.inc()
        log.error(
            "message too large for its topic: raise the topic's max.message.bytes",
            topic=self.settings.topic(message.topic),
            version=message.version,
        )
        if message.topic in MIRRORED_TOPICS:
            # As if it were sent, since a mend would be as large.
            self._see(message)
