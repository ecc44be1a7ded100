"""One run of HiGHS in a child process, which can be killed where HiGHS cannot be interrupted.

`multiprocessing` would not do: its workers may not have children, and it runs the caller's script again.
"""

import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO

from replanner.solvers.milp.highs import HighsInput, HighsResult, OnProgress, ShouldStop, run_here

POLL_SECONDS = 0.02

_Messages = SimpleQueue[tuple[HighsResult, bool] | None]
"""Each result and whether it is the last, then None when the child has ended."""


def run_in_child(job: HighsInput, should_stop: ShouldStop, on_progress: OnProgress) -> HighsResult:
    """As `run_here`, but it returns as soon as `should_stop`, with the best result received by then."""
    messages: _Messages = SimpleQueue()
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
        return _follow(messages, should_stop, on_progress)
    finally:
        child.kill()
        child.wait()
        relay.join()


def _relay(job: HighsInput, requests: IO[bytes], answers: IO[bytes], messages: _Messages) -> None:
    with suppress(EOFError, OSError, pickle.UnpicklingError), requests, answers:
        pickle.dump(job, requests)
        requests.flush()
        while True:
            messages.put(pickle.load(answers))
    messages.put(None)


def _follow(messages: _Messages, should_stop: ShouldStop, on_progress: OnProgress) -> HighsResult:
    best = HighsResult()
    while not should_stop():
        try:
            message = messages.get(timeout=POLL_SECONDS)
        except Empty:
            continue
        if message is None:
            raise RuntimeError("the HiGHS process ended without an answer; it may have run out of memory")
        progress, is_last = message
        if is_last:
            return progress
        best = HighsResult(best.values if progress.values is None else progress.values, progress.bound)
        on_progress(progress)
    return best


def serve() -> None:
    """Run in the child: solve the program on standard input, and answer on standard output."""
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # Nothing that HiGHS prints may garble an answer.

    def send(result: HighsResult, is_last: bool = False) -> None:
        pickle.dump((result, is_last), answers)
        answers.flush()

    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
        job = pickle.load(sys.stdin.buffer)
        threading.Thread(target=_end_with_parent, daemon=True).start()
        send(run_here(job, lambda: False, send), is_last=True)
    os._exit(0)


def _end_with_parent() -> None:
    """Exit when standard input closes, which it does however the parent ends, `kill -9` included."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)
