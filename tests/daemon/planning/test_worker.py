"""A worker can always be stopped or replaced."""

import threading
from contextlib import closing
from functools import partial

import pytest

from daemon.planning.worker import OverrunError, Worker, WorkerError
from tests.daemon.harness import frozen

# Jobs are pickled by name, so these are made of the standard library's functions.
UNTIL_STOPPED = threading.Event.wait
AT_ONCE = threading.Event.is_set


@pytest.fixture
def worker():
    with closing(Worker(AT_ONCE)) as worker:
        assert worker.wait_until_ready(120)
        yield worker


def test_a_job_that_is_told_to_stop_returns_and_the_next_is_not_told(worker):
    assert worker.run(UNTIL_STOPPED, 120, lambda: True, grace_seconds=120) is True
    assert worker.run(AT_ONCE, 120) is False


def test_a_job_that_raises_leaves_the_worker_fit_for_the_next(worker):
    with pytest.raises(WorkerError, match="TypeError"):
        worker.run(len, 120)
    assert worker.run(AT_ONCE, 120) is False


@pytest.mark.parametrize(
    "arguments",
    [(partial(max, bytes(20_000_000)), 0.3), (AT_ONCE, 600, lambda: True, 0.3)],
    ids=["with a job too large for the pipe", "when told to stop"],
)
def test_a_worker_that_hangs_is_killed_and_can_be_replaced(worker, arguments):
    with frozen(worker) as hung, pytest.raises(OverrunError):
        worker.run(*arguments)
    assert not hung.is_running()
    assert worker.wait_until_ready(120)


def test_a_further_warm_up_is_waited_for_once_and_again_by_a_new_process(worker):
    slow = partial(threading.Event.wait, timeout=0.3)
    assert (worker.warm_up_further(slow), worker.warm_up_further(slow), worker.ready) == (True, False, False)
    pid = worker.pid
    assert worker.wait_until_ready(120)
    assert (worker.pid, worker.run(AT_ONCE, 120)) == (pid, False)
    worker.kill()
    assert worker.wait_until_ready(120)
    assert worker.run(UNTIL_STOPPED, 120, lambda: True, grace_seconds=120) is True
