"""`psvplan serve` as a process of its own, as the benchmark and the end-to-end tests run it."""

import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import httpx
import psutil

PSVPLAN = (sys.executable, "-m", "daemon")

_Found = TypeVar("_Found")


def eventually(look: Callable[[], _Found | None], timeout_seconds: float = 180) -> _Found:
    """Poll `look` until it returns something true, and return that."""
    deadline = time.monotonic() + timeout_seconds
    while not (found := look()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {timeout_seconds} s in vain")
        time.sleep(0.03)
    return found


@contextmanager
def repeating(step: Callable[[], object], pause_seconds: float) -> Iterator[None]:
    """Call `step` again and again on a thread during the block. An error there is raised at its end."""
    done = threading.Event()

    def repeat() -> None:
        while not done.is_set():
            step()
            done.wait(pause_seconds)

    with ThreadPoolExecutor(1) as pool:
        repeats = pool.submit(repeat)
        try:
            yield
        finally:
            done.set()
            repeats.result()


@contextmanager
def paused(process: psutil.Process) -> Iterator[None]:
    process.suspend()
    try:
        yield
    finally:
        with suppress(psutil.NoSuchProcess):
            process.resume()


class DaemonProcess(NamedTuple):
    process: subprocess.Popen[bytes]
    log_file: Path

    def logs(self) -> list[dict[str, Any]]:
        *whole_lines, _ = self.log_file.read_text().split("\n")
        try:
            return [json.loads(line) for line in whole_lines]
        except ValueError:
            raise RuntimeError(f"the daemon wrote more than its log:\n{self.log_file.read_text()}") from None

    @property
    def url(self) -> str:
        return str(eventually(lambda: next(filter(None, (line.get("url") for line in self.logs())), None)))

    def wait_until_ready(self) -> None:
        with httpx.Client(base_url=self.url, timeout=60, trust_env=False) as client:
            eventually(lambda: client.get("/readyz").is_success, timeout_seconds=400)

    def family(self) -> list[psutil.Process]:
        """The daemon and all its descendants."""
        daemon = psutil.Process(self.process.pid)
        return [daemon, *daemon.children(recursive=True)]

    def resident_bytes(self) -> int:
        """The memory of all the daemon's processes. A shared library counts once for each."""
        total = 0
        for member in self.family():
            with suppress(psutil.NoSuchProcess):
                total += member.memory_info().rss
        return total


@contextmanager
def served(folder: Path, environment: Mapping[str, str] | None = None) -> Iterator[DaemonProcess]:
    """Run a daemon with the psvplan.toml in `folder`, on any free port."""
    variables = {**os.environ, "PSVPLAN_HTTP__PORT": "0", **(environment or {})}
    with (folder / "daemon.log").open("wb") as log:
        process = subprocess.Popen([*PSVPLAN, "serve"], cwd=folder, env=variables, stderr=log)
    try:
        yield DaemonProcess(process, folder / "daemon.log")
    finally:
        process.kill()
        process.wait()
