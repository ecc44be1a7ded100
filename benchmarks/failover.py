"""How soon a standby takes over, with real processes, PostgreSQL, Apache Kafka and default settings.

Times run from the signal until the standby has stored a new order, is ready, and serves a plan with it.
The base is a public instance, and the leader is signalled at a random moment while orders keep coming.
"""

import argparse
import itertools
import json
import random
import signal
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

import httpx

from benchmarks.svpp import instances, markdown_table
from deploy.kafka.broker import Broker, free_port
from tests.support.daemon_process import PSVPLAN, DaemonProcess, eventually, repeating, served
from tests.support.postgres import PostgresServer

_START = "2027-01-04T00:00:00Z"
_SIGNALS = (signal.SIGKILL, signal.SIGSTOP, signal.SIGTERM)


class Takeover(NamedTuple):
    storing_seconds: float
    ready_seconds: float
    planned_seconds: float


class Cluster:
    """Starts daemons for one base, and sends them orders."""

    def __init__(self, folder: Path, variables: dict[str, str], stack: ExitStack) -> None:
        self.http = stack.enter_context(httpx.Client(timeout=60, trust_env=False))
        self.acknowledged: set[str] = set()
        self._folder, self._variables, self._stack = folder, variables, stack
        self._events = [json.loads(line) for line in (folder / "events.jsonl").read_bytes().splitlines()]
        self._template = next(event for event in self._events if event["type"] == "order.placed")
        self._numbers = itertools.count()

    def start_daemon(self) -> DaemonProcess:
        home = Path(tempfile.mkdtemp(dir=self._folder))
        (home / "psvplan.toml").write_bytes((self._folder / "psvplan.toml").read_bytes())
        return self._stack.enter_context(served(home, self._variables))

    def load(self, leader: DaemonProcess) -> None:
        leader.wait_until_ready()
        self.http.post(f"{leader.url}/v1/events", json=self._events).raise_for_status()
        eventually(lambda: self.http.get(f"{leader.url}/v1/plan").is_success)

    def place_order(self, url: str, timeout_seconds: float = 60) -> bool:
        name = f"new-{next(self._numbers)}"
        order = self._template | {"id": name, "data": self._template["data"] | {"order": name}}
        with suppress(httpx.TransportError):
            if self.http.post(f"{url}/v1/events", json=order, timeout=timeout_seconds).is_success:
                self.acknowledged.add(name)
                return True
        return False

    def has_planned_all(self, url: str) -> bool:
        return self.acknowledged.issubset(self.http.get(f"{url}/v1/plan").json()["orders"])

    def is_warm_standby(self, url: str) -> bool:
        status = self.http.get(f"{url}/v1/status").json()
        return bool(status["role"] == "standby" and len(status["problems"]) == 1)


def take_over(
    cluster: Cluster, leader: DaemonProcess, url: str, number: int, after_seconds: float
) -> Takeover:
    """Signal the leader and time the takeover. Fails unless the new plan has every acknowledged order."""
    eventually(lambda: cluster.is_warm_standby(url))
    with repeating(lambda: cluster.place_order(leader.url, timeout_seconds=0.2), pause_seconds=0.02):
        time.sleep(after_seconds)
        signalled_at = time.monotonic()
        leader.process.send_signal(number)

    def seconds_until(look: Callable[[], bool]) -> float:
        eventually(look)
        return time.monotonic() - signalled_at

    return Takeover(
        seconds_until(lambda: cluster.place_order(url)),
        seconds_until(lambda: cluster.http.get(f"{url}/readyz").is_success),
        seconds_until(lambda: cluster.has_planned_all(url)),
    )


def measure(cluster: Cluster, rounds: int, rng: random.Random) -> dict[signal.Signals, list[Takeover]]:
    takeovers: dict[signal.Signals, list[Takeover]] = {number: [] for number in _SIGNALS}
    cluster.load(leader := cluster.start_daemon())
    standby = cluster.start_daemon()
    for number in _SIGNALS * rounds:
        takeovers[number].append(take_over(cluster, leader, standby.url, number, rng.uniform(0.5, 1.5)))
        leader.process.send_signal(signal.SIGCONT)
        leader, standby = standby, leader if number == signal.SIGSTOP else cluster.start_daemon()
    return takeovers


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance", nargs="?", default="K23-C120-V36-P4")
    parser.add_argument("--rounds", type=int, default=5, help="of each signal")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    (instance,) = instances([arguments.instance])
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        export = [*PSVPLAN, "events", str(instance.folder), "--start", _START, "--out", str(folder)]
        subprocess.run(export, check=True, stdout=subprocess.DEVNULL)
        variables = {
            "PSVPLAN_STORE__URL": stack.enter_context(PostgresServer()).new_database(),
            "PSVPLAN_KAFKA__BOOTSTRAP_SERVERS": stack.enter_context(Broker(folder, free_port())).address,
        }
        cluster = Cluster(folder, variables, stack)
        takeovers = measure(cluster, arguments.rounds, random.Random(arguments.seed))
    rows = [
        (
            number.name,
            len(each),
            *(f"{statistics.median(s):.1f} ({max(s):.1f})" for s in zip(*each, strict=True)),
        )
        for number, each in takeovers.items()
    ]
    print(markdown_table(["Signal", "Takeovers", "Storing events, s", "Ready, s", "New plan, s"], rows))
    print(f"\nMedian (longest). All {len(cluster.acknowledged):,} acknowledged orders were in the last plan.")


if __name__ == "__main__":
    main()
