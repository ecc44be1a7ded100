"""One run of HiGHS in a child process, which can be killed where HiGHS cannot be interrupted.

`multiprocessing` would not do: its workers may not have children, and it runs the caller's script again.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO

from replanner.models.highs import Job, Outcome, run_here

POLL_SECONDS = 0.02

_Message = tuple[Outcome, bool]
"""An outcome, and whether it is the last."""


def run_isolated(job: Job, should_stop: Callable[[], bool], on_news: Callable[[Outcome], None]) -> Outcome:
    """As `run_here`, but it returns as soon as `should_stop`, with the best that it has heard of."""
    messages: SimpleQueue[_Message | None] = SimpleQueue()
    child = subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
        start_new_session=True,  # Ctrl-C is for the parent to act on.
    )
    assert child.stdin is not None
    assert child.stdout is not None
    relay = threading.Thread(target=_relay, args=(job, child.stdin, child.stdout, messages), daemon=True)
    relay.start()
    try:
        return _follow(messages, should_stop, on_news)
    finally:
        child.kill()
        child.wait()
        relay.join()


def _relay(job: Job, jobs: IO[bytes], answers: IO[bytes], messages: SimpleQueue[_Message | None]) -> None:
    with suppress(EOFError, OSError, pickle.UnpicklingError), jobs, answers:
        pickle.dump(job, jobs)
        jobs.flush()
        while True:
            messages.put(pickle.load(answers))
    messages.put(None)


def _follow(
    messages: SimpleQueue[_Message | None],
    should_stop: Callable[[], bool],
    on_news: Callable[[Outcome], None],
) -> Outcome:
    best = Outcome()
    while not should_stop():
        try:
            message = messages.get(timeout=POLL_SECONDS)
        except Empty:
            continue
        if message is None:
            raise RuntimeError("the HiGHS process ended without an answer; it may have run out of memory")
        news, is_last = message
        if is_last:
            return news
        best = Outcome(best.values if news.values is None else news.values, news.bound)
        on_news(news)
    return best


def serve() -> None:
    """The child: solve the job on standard input, and answer on standard output."""
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # Nothing that HiGHS prints may garble an answer.

    def send(outcome: Outcome, is_last: bool = False) -> None:
        pickle.dump((outcome, is_last), answers)
        answers.flush()

    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
        job = pickle.load(sys.stdin.buffer)
        threading.Thread(target=_end_with_parent, daemon=True).start()
        send(run_here(job, lambda: False, send), is_last=True)
    os._exit(0)


def _end_with_parent() -> None:
    """The pipe closes however the parent ends, `kill -9` included."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)
