"""Where replications run: in local processes, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager, suppress
from multiprocessing.connection import Connection

from replanner.errors import InputError

CONNECT_SECONDS = 10


def executor_for(
    scheduler: str | None = None, workers: int | None = None
) -> AbstractContextManager[Executor]:
    """An executor for replications. Leaving its context abandons those that still run."""
    if scheduler is not None and workers is not None:
        raise InputError("a Dask cluster has its own workers: give a scheduler or a number of workers")
    return _local(workers) if scheduler is None else _dask(scheduler)


@contextmanager
def _local(workers: int | None) -> Iterator[Executor]:
    # A forked child would hang in HiGHS.
    spawning = multiprocessing.get_context("spawn")
    child_end, parent_end = spawning.Pipe(duplex=False)
    workers = workers or _cores()
    pool = ProcessPoolExecutor(workers, spawning, initializer=_exit_with_parent, initargs=(child_end,))
    try:
        yield pool
    finally:
        parent_end.close()
        pool.shutdown(cancel_futures=True)
        child_end.close()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _exit_with_parent(child_end: Connection) -> None:
    """Make this worker exit when its parent closes the pipe, which also happens if the parent is killed."""

    def watch() -> None:
        with suppress(EOFError):
            child_end.recv()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _dask(scheduler: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ModuleNotFoundError:
        raise InputError("a scheduler needs Dask: install psvplan[dask]") from None
    try:
        client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {scheduler}: {error}") from None
    with client:
        yield client.get_executor(pure=False)
