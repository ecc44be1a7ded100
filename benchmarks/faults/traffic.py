"""Keeps events flowing on a thread of its own: by Kafka and HTTP, some twice, and some out of turn."""

import random
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from benchmarks.daemon_process import eventually, repeating
from benchmarks.faults.courier import Courier
from benchmarks.faults.story import Json, Story

_STEP_SECONDS = 0.1
_MINUTES_PER_STEP = 2
_REPEATED_SHARE = 0.3
_HELD_BACK_SHARE = 0.2
_MALFORMED_SHARE = 0.05


class Traffic:
    def __init__(self, story: Story, courier: Courier, seed: int) -> None:
        self.story = story
        self.courier = courier
        self._rng = random.Random(seed)
        self._unsent: list[Json] = story.opening()
        self._turn = threading.Lock()

    def flowing(self) -> AbstractContextManager[None]:
        return repeating(self._take_turn, _STEP_SECONDS)

    @contextmanager
    def held(self) -> Iterator[None]:
        """Within the block all that was begun has been acknowledged, and nothing more is sent."""
        with self._turn:
            eventually(lambda: not self._unsent or self.courier.produce(self._unsent))
            self._unsent = []
            yield
            self.courier.hang_up()

    def _take_turn(self) -> None:
        with self._turn:
            self._step()

    def _step(self) -> None:
        rng, courier = self._rng, self.courier
        courier.look_at_plan()
        for _ in range(_MINUTES_PER_STEP):
            self._unsent += self.story.next_minute(courier.plan)
        rng.shuffle(self._unsent)
        going = sum(rng.random() > _HELD_BACK_SHARE for _ in self._unsent)
        batch, send = self._unsent[:going], rng.choice([courier.post, courier.produce])
        if batch and send(batch):
            self._unsent[:going] = [event for event in batch if rng.random() < _REPEATED_SHARE]
        if rng.random() < _MALFORMED_SHARE:
            courier.produce_malformed()
