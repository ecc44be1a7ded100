"""Keeps a part of the daemon running on its own thread, whatever goes wrong in it."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import structlog
from kafka.errors import KafkaError

from daemon.runtime.metrics import Metrics
from daemon.store import NotLeaderError, StoreError

log = structlog.get_logger(__name__)

Part = Callable[[threading.Event], None]
"""Runs until the event is set. After an error it is called again, and resumes from what was stored."""

_STOP_TIMEOUT_SECONDS = 2.0
_FIRST_PAUSE_SECONDS = 0.25
_LONGEST_PAUSE_SECONDS = 5.0


@contextmanager
def supervised(
    name: str, part: Part, metrics: Metrics, interrupt: Callable[[], None] = lambda: None
) -> Iterator[None]:
    """Runs the part for the length of the block. One that is stuck on the network is then left behind."""
    stopping = threading.Event()
    arguments = (name, part, metrics, stopping)
    thread = threading.Thread(target=_keep_running, args=arguments, name=name, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopping.set()
        interrupt()
        thread.join(_STOP_TIMEOUT_SECONDS)


def _keep_running(name: str, part: Part, metrics: Metrics, stopping: threading.Event) -> None:
    pause = _FIRST_PAUSE_SECONDS
    while not stopping.is_set():
        started = time.monotonic()
        try:
            part(stopping)
        except Exception as error:
            if stopping.is_set() or isinstance(error, NotLeaderError):
                return
            metrics.errors.labels(name).inc()
            is_outage = isinstance(error, KafkaError | StoreError)
            log.error("a part failed and starts again", part=name, error=str(error), exc_info=not is_outage)
        ran_well = time.monotonic() - started > 2 * _LONGEST_PAUSE_SECONDS
        pause = _FIRST_PAUSE_SECONDS if ran_well else min(2 * pause, _LONGEST_PAUSE_SECONDS)
        stopping.wait(pause)
