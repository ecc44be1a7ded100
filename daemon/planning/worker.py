"""A spawned process that runs one job at a time, and can be asked to stop or be killed."""

import multiprocessing
import os
import queue
import signal
import threading
import time
import traceback
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar, cast

from replanner.errors import InputError

Result = TypeVar("Result")
Job = Callable[[threading.Event], Result | Iterator[Result]]
"""A picklable function that returns its best so far soon after the event is set.

One that is a generator runs to its first `yield`, and to the next each time that it is resumed.
"""

_POLL_SECONDS = 0.02
_WARM_UP_SECONDS = 900.0
"""Many times what compiling the solver takes."""
_STOP, _RESUME = "stop", "resume"
_Message = Job[Any] | str


class WorkerError(RuntimeError):
    """The job raised an error, or its process died."""


class OverrunError(WorkerError):
    """The job did not return in time, and its process was killed."""


def last_line(error: Exception) -> str:
    """The cause, without the traceback that a job's error comes with."""
    return str(error).strip().rpartition("\n")[2]


class Worker:
    """One thread at a time may use it; any thread may `close` it."""

    def __init__(self, warm_up: Job[None], niceness: int = 0) -> None:
        self._warm_ups = [warm_up]
        self._niceness = niceness
        self._process: BaseProcess | None = None
        self._connection: Connection
        self._warm_ups_left = 1
        self._warming_since = 0.0
        self.closed = False
        self._process_lock = threading.Lock()

    @property
    def ready(self) -> bool:
        process = self._process
        return self._warm and process is not None and process.is_alive()

    @property
    def _warm(self) -> bool:
        return not self._warm_ups_left

    @property
    def pid(self) -> int | None:
        process = self._process
        return process.pid if process else None

    def start(self) -> None:
        """Spawn the process unless it is alive. It warms up in the background."""
        with self._process_lock:
            if self.closed:
                raise WorkerError("the worker is closed")
            if self._process is not None and self._process.is_alive():
                return
            # HiGHS hangs in a child that was forked after a threaded solve.
            context = multiprocessing.get_context("spawn")
            self._connection, theirs = context.Pipe()
            self._warm_ups_left, self._warming_since = len(self._warm_ups), time.monotonic()
            self._process = context.Process(target=_serve, args=(theirs, self._niceness))
            self._process.start()
            theirs.close()
            for warm_up in self._warm_ups:
                self._send(warm_up)

    def warm_up_further(self, warm_up: Job[None]) -> bool:
        """The process, and any that replaces it, is not ready until it has run this too. False if not new."""
        if warm_up in self._warm_ups:
            return False
        with self._process_lock:
            self._warm_ups.append(warm_up)
            self._warm_ups_left, self._warming_since = self._warm_ups_left + 1, time.monotonic()
            if self._process is not None:
                self._send(warm_up)
        return True

    def renew(self, warm_up: Job[None]) -> None:
        """End the process. The next one warms up with this."""
        self.kill()
        self._warm_ups = [warm_up]

    def wait_until_ready(self, timeout_seconds: float) -> bool:
        """Starts the process if need be. Returns whether it was ready in that time."""
        self.start()
        deadline = time.monotonic() + timeout_seconds
        while not self._warm and self._connection.poll(max(0.0, deadline - time.monotonic())):
            self._receive()
            self._warm_ups_left -= 1
        if not self._warm and time.monotonic() > self._warming_since + _WARM_UP_SECONDS:
            self.kill()
            raise OverrunError("the worker hung as it started, and was killed")
        return self._warm

    def run(
        self,
        job: Job[Result],
        timeout_seconds: float,
        should_stop: Callable[[], bool] = lambda: False,
        grace_seconds: float = 0.0,
    ) -> Result:
        """Once `should_stop` holds, the job is told so and has `grace_seconds` at most to return."""
        return cast(Result, self._ask(job, timeout_seconds, should_stop, grace_seconds))

    def resume(self, timeout_seconds: float) -> Any:
        """The next result of the last job, which must be a generator."""
        return self._ask(_RESUME, timeout_seconds, lambda: False, 0.0)

    def _ask(
        self, job: _Message, timeout_seconds: float, should_stop: Callable[[], bool], grace_seconds: float
    ) -> object:
        if not self.ready:
            raise WorkerError("the worker is not ready")
        deadline = time.monotonic() + timeout_seconds
        # Sending a large job to a process that hangs would block, and so would reading half an answer.
        watchdog = threading.Timer(timeout_seconds, self.kill)
        watchdog.daemon = True
        watchdog.start()
        try:
            self._send(job)
            while not self._connection.poll(_POLL_SECONDS):
                if should_stop():
                    self._send(_STOP)
                    deadline = min(deadline, time.monotonic() + grace_seconds)
                    if not self._connection.poll(grace_seconds):
                        self.kill()
            return self._receive()
        except WorkerError:
            if time.monotonic() >= deadline:
                raise OverrunError("the worker did not answer in time, and was killed") from None
            raise
        finally:
            watchdog.cancel()

    def kill(self) -> None:
        with self._process_lock:
            if self._process is not None:
                self._process.kill()
                self._process.join()
                self._process = None

    def close(self) -> None:
        self.closed = True
        self.kill()

    def _send(self, message: _Message) -> None:
        # A dead process shows itself when its answer is read.
        with suppress(OSError):
            self._connection.send(message)

    def _receive(self) -> object:
        try:
            answer = self._connection.recv()
        except (EOFError, OSError):
            self.kill()
            raise WorkerError("the worker process died") from None
        if isinstance(answer, InputError | WorkerError):
            if not self._warm:
                self.kill()
            raise answer
        return answer


def _serve(connection: Connection, niceness: int) -> None:
    # Ctrl-C and systemd signal the whole process group, but when to stop is the parent's decision.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    if niceness and hasattr(os, "nice"):
        os.nice(niceness)
    jobs: queue.SimpleQueue[tuple[Any, threading.Event]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(connection, jobs), daemon=True).start()
    result = None
    with suppress(BrokenPipeError):
        while True:
            job, stop = jobs.get()
            try:
                result = result if job == _RESUME else job(stop)
                answer = next(result) if isinstance(result, Generator) else result
            except InputError as error:
                answer = InputError(str(error))
            except Exception:
                answer = WorkerError(traceback.format_exc())
            connection.send(answer)


def _listen(connection: Connection, jobs: "queue.SimpleQueue[tuple[Any, threading.Event]]") -> None:
    """The pipe closes when the parent dies, even by SIGKILL, and this process goes with it."""
    stop = threading.Event()
    try:
        while True:
            if (job := connection.recv()) == _STOP:
                stop.set()
            else:
                stop = threading.Event()
                jobs.put((job, stop))
    finally:
        os._exit(0)
