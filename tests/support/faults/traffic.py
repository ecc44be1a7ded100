"""Keeps events flowing on a thread of its own: by Kafka and HTTP, some twice, and some out of turn."""

import random
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from tests.support.daemon_process import eventually, repeating
from tests.support.faults.event_generator import EventGenerator, Json
from tests.support.faults.event_sender import EventSender

_STEP_SECONDS = 0.1
_MINUTES_PER_STEP = 2
_REPEATED_SHARE = 0.3
_HELD_BACK_SHARE = 0.2
_MALFORMED_SHARE = 0.05


class Traffic:
    def __init__(self, generator: EventGenerator, sender: EventSender, seed: int) -> None:
        self.generator = generator
        self.sender = sender
        self._rng = random.Random(seed)
        self._unsent: list[Json] = generator.opening()
        self._lock = threading.Lock()

    def flowing(self) -> AbstractContextManager[None]:
        return repeating(self._locked_step, _STEP_SECONDS)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Pause the traffic during the block, once every event so far has been acknowledged."""
        with self._lock:
            eventually(lambda: not self._unsent or self.sender.produce(self._unsent))
            self._unsent = []
            yield
            self.sender.disconnect()

    def _locked_step(self) -> None:
        with self._lock:
            self._step()

    def _step(self) -> None:
        rng, sender = self._rng, self.sender
        sender.fetch_plan()
        for _ in range(_MINUTES_PER_STEP):
            self._unsent += self.generator.next_minute(sender.plan)
        rng.shuffle(self._unsent)
        going = sum(rng.random() > _HELD_BACK_SHARE for _ in self._unsent)
        batch, send = self._unsent[:going], rng.choice([sender.post, sender.produce])
        if batch and send(batch):
            self._unsent[:going] = [event for event in batch if rng.random() < _REPEATED_SHARE]
        if rng.random() < _MALFORMED_SHARE:
            sender.produce_malformed()
