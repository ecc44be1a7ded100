"""Turns SIGTERM and Ctrl-C into a request to stop."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def stop_requests() -> Iterator[threading.Event]:
    stop = threading.Event()

    def request(*_: object) -> None:
        # A handler may interrupt code that holds the event's lock, so it must not take it itself.
        threading.Thread(target=stop.set).start()

    previous = {number: signal.signal(number, request) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield stop
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
