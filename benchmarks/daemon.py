"""How soon a new order is in a published plan, and in how much memory, through a real Apache Kafka.

The daemon runs with its default settings, twin included. Times run from just before an order is produced
until a plan that was solved with it has been read back from the plans topic.
"""

import argparse
import json
import random
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, cast

import httpx
import numpy as np

from benchmarks.svpp import instances, markdown_table
from daemon.client.connection import Connection, connect_kafka
from daemon.config import KafkaSettings, load_settings
from deploy.kafka.broker import Broker, free_port
from replanner.model import evaluate
from replanner.reports.live import PublishedPlan, published_from
from tests.support.daemon_process import PSVPLAN, DaemonProcess, eventually, repeating, served

START = "2027-01-04T00:00:00Z"


class OrderSender:
    """New orders like the instance's own, and the wait for each."""

    def __init__(self, connection: Connection, events: list[bytes], seed: int) -> None:
        self.rng = random.Random(seed)
        self._connection = connection
        self._templates = [event for event in map(json.loads, events) if event["type"] == "order.placed"]
        self._count = len(events)
        self._sent_at: dict[int, float] = {}
        self._waits: list[float] = []

    def place(self) -> None:
        self._count += 1
        template, name = self.rng.choice(self._templates), f"new-{self._count}"
        self._sent_at[self._count] = time.monotonic()
        self._connection.send(
            [json.dumps(template | {"id": name, "data": template["data"] | {"order": name}}).encode()]
        )

    def watch(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            self._all_planned()

    def waits(self) -> list[float]:
        """Wait until all orders are planned, and return the seconds that each took since the last call."""
        eventually(self._all_planned)
        waits, self._waits = self._waits, []
        return waits

    def _all_planned(self) -> bool:
        plan = self._connection.plan() or {}
        for count in [count for count in self._sent_at if count <= plan["events_applied"]]:
            if f"new-{count}" not in plan["orders"]:
                raise SystemExit(f"plan {plan['version']} lacks order new-{count}")
            self._waits.append(time.monotonic() - self._sent_at.pop(count))
        return not self._sent_at


def one_at_a_time(orders: OrderSender, count: int, longest_pause_seconds: float) -> list[float]:
    waits = []
    for _ in range(count):
        orders.watch(orders.rng.uniform(0, longest_pause_seconds))
        orders.place()
        waits += orders.waits()
    return waits


def at_random(orders: OrderSender, count: int, per_second: float) -> list[float]:
    for _ in range(count):
        orders.place()
        orders.watch(orders.rng.expovariate(per_second))
    return orders.waits()


def during_idle_search(
    orders: OrderSender, count: int, improving: Callable[[], bool], within_seconds: float
) -> list[float]:
    waits = []
    for number in range(count):
        eventually(improving)
        orders.watch(within_seconds * (number + 0.5) / count)
        orders.place()
        waits += orders.waits()
    return waits


@contextmanager
def memory_samples(daemon: DaemonProcess) -> Iterator[list[int]]:
    samples: list[int] = []
    with repeating(lambda: samples.append(daemon.resident_bytes()), pause_seconds=0.2):
        yield samples


def first_plan(connection: Connection, events: list[bytes]) -> tuple[dict[str, Any], float]:
    started = time.monotonic()
    connection.send(events)
    eventually(lambda: (connection.plan() or {}).get("events_applied") == len(events))
    return connection.plan() or {}, time.monotonic() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance", nargs="?", default="K23-C120-V36-P4")
    parser.add_argument(
        "--orders", type=int, default=40, help="placed one at a time; twice as many at random"
    )
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    (instance,) = instances([arguments.instance])
    with tempfile.TemporaryDirectory() as scratch, Broker(folder := Path(scratch), free_port()) as broker:
        export = [*PSVPLAN, "events", str(instance.folder), "--start", START, "--out", scratch]
        subprocess.run(export, check=True, stdout=subprocess.DEVNULL)
        events, settings = (
            (folder / "events.jsonl").read_bytes().splitlines(),
            load_settings(folder / "psvplan.toml"),
        )
        with (
            served(folder, {"PSVPLAN_KAFKA__BOOTSTRAP_SERVERS": broker.address}) as daemon,
            connect_kafka(KafkaSettings(bootstrap_servers=broker.address), settings) as connection,
            httpx.Client(base_url=daemon.url, timeout=120, trust_env=False) as http,
        ):
            daemon.wait_until_ready()
            with memory_samples(daemon) as memory:
                plan, seconds = first_plan(connection, events)
                orders, idle = OrderSender(connection, events, arguments.seed), settings.planning
                idle_seconds = idle.idle_seconds * len(idle.improvers)
                waits = {
                    "One at a time": one_at_a_time(orders, arguments.orders, 0.5),
                    "At random, two a second": at_random(orders, 2 * arguments.orders, 2),
                    "During idle improvement": during_idle_search(
                        orders, 5, lambda: http.get("/v1/status").json()["improving"], idle_seconds
                    ),
                }
                http.post("/v1/what-if", json=[]).raise_for_status()
    rows = [
        (name, len(each), *map(float, np.percentile(each, [50, 95, 100]))) for name, each in waits.items()
    ]
    print(markdown_table(["New orders", "Count", "Median, s", "95th percentile, s", "Longest, s"], rows))
    allocation = published_from(cast(PublishedPlan, plan)).allocation
    cost = instance.checked_cost(evaluate(instance.problem(), allocation))
    print(
        f"\n{instance.name}: {len(events):,} events to the first full plan in {seconds:.2f} s, "
        f"at a checked cost of {cost:,.2f}."
    )
    print(f"Peak resident memory of the daemon and its workers, summed: {max(memory) / 1e6:,.0f} MB.")


if __name__ == "__main__":
    main()
