"""A second worker, at low priority, for what-ifs and idle improvement, which must not hold up a round."""

import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TypeVar

from daemon.planning import jobs
from daemon.planning.worker import Job, Worker, WorkerError
from replanner import Problem

Result = TypeVar("Result")

_NICENESS = 5
_POLL_SECONDS = 0.05
_GRACE_SECONDS = 1.0


class BackgroundWorker:
    """A question, such as a what-if, interrupts idle work.

    Its process serves one method, and is replaced for another: two methods' libraries take too much memory.
    """

    def __init__(self, usual_method: str, log_level: str) -> None:
        self._usual_method = self._method = usual_method
        self._log_level = log_level
        self.worker = Worker(partial(jobs.warm_up, log_level, usual_method), _NICENESS)
        self._in_use = threading.Lock()
        self._counting = threading.Lock()
        self._questions = 0
        self.plans_voyages = False
        """Once any thread has set this, the process warms up for voyages before its next job."""

    def close(self) -> None:
        self.worker.close()

    def expect(self, problem: Problem) -> None:
        if problem.plans_voyages:
            self.plans_voyages = True

    def warm_up(self) -> None:
        """Starts the process for the usual method, so that the next question need not wait for it."""
        # It is closed as the daemon begins to stop, while idle work may still be ending.
        with self._in_use, suppress(WorkerError):
            self._switch_to(self._usual_method)
            self.worker.start()

    def ask(self, job: Job[Result], timeout_seconds: float) -> Result:
        with self._counting:
            self._questions += 1
        try:
            with self._in_use:
                self._switch_to(self._usual_method)
                if not self.worker.wait_until_ready(timeout_seconds):
                    raise WorkerError("the worker is still starting")
                return self.worker.run(job, timeout_seconds)
        finally:
            with self._counting:
                self._questions -= 1

    def run_while_idle(
        self, method: str, job: Job[Result], timeout_seconds: float, should_stop: Callable[[], bool]
    ) -> Result | None:
        """None if it was interrupted."""
        interrupted = False

        def is_interrupted() -> bool:
            nonlocal interrupted
            interrupted = interrupted or self._questions > 0 or should_stop()
            return interrupted

        with self._in_use:
            try:
                while not is_interrupted():
                    self._switch_to(method)
                    if self.worker.wait_until_ready(_POLL_SECONDS):
                        result = self.worker.run(job, timeout_seconds, is_interrupted, _GRACE_SECONDS)
                        return None if interrupted else result
            except WorkerError:
                if not (interrupted or self.worker.closed):
                    raise
        return None

    def _switch_to(self, method: str) -> None:
        if method != self._method:
            self._method = method
            self.worker.renew(partial(jobs.warm_up, self._log_level, method))
        if self.plans_voyages:
            self.worker.warm_up_further(jobs.VoyageWarmUp(method))
