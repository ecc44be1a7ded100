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
    """Leaving the context abandons whatever still runs."""
    if scheduler is not None and workers is not None:
        raise InputError("a Dask cluster has its own workers: give a scheduler or a number of workers")
    return _local(workers) if scheduler is None else _dask(scheduler)


@contextmanager
def _local(workers: int | None) -> Iterator[Executor]:
    # A forked child would hang in HiGHS.
    spawning = multiprocessing.get_context("spawn")
    lifeline, held = spawning.Pipe(duplex=False)
    pool = ProcessPoolExecutor(workers or _cores(), spawning, initializer=_tie_to, initargs=(lifeline,))
    try:
        yield pool
    finally:
        held.close()
        pool.shutdown(cancel_futures=True)
        lifeline.close()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _tie_to(lifeline: Connection) -> None:
    """A worker ends when its parent lets go of the pipe, as it also does if it is killed."""

    def watch() -> None:
        with suppress(EOFError):
            lifeline.recv()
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
