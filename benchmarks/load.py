"""How fast a burst of events gets from Kafka to disk, and whether plans keep coming meanwhile.

A daemon with its default settings, twin included, has planned a large base. The burst is written in one
Kafka transaction, so that it appears at once and no producer competes for the processor. The daemon's time
runs from that commit until `/v1/status` counts every event as stored. Two bare loops read the same messages
with kafka-python, do nothing with them, and have the machine to themselves. The plain one iterates over a
consumer with default settings, and the tuned one polls for 10,000 at a time. Each figure is a median.
"""

import argparse
import json
import random
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from datetime import datetime, timedelta
from itertools import islice, pairwise
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import httpx
from kafka import KafkaConsumer, KafkaProducer, TopicPartition

from benchmarks.svpp import markdown_table
from deploy.kafka.broker import Broker, free_port
from tests.support.daemon_process import PSVPLAN, eventually, served

Json = dict[str, Any]

START = datetime.fromisoformat("2027-01-04T00:00:00Z")
_POLL_SECONDS = 0.05
_FIGURES = (
    ("Durable intake, events a second", ",.0f"),
    ("Plain bare loop, events a second", ",.0f"),
    ("Intake's share of it", ".1%"),
    ("Tuned bare loop, events a second", ",.0f"),
    ("Intake's share of it", ".1%"),
    ("Until all are stored, s", ".1f"),
    ("Plans by then", ".0f"),
    ("Until a plan reflects all, s", ".1f"),
    ("Plans by then", ".0f"),
    ("Longest wait for a plan, s", ".1f"),
)


class BurstTimes(NamedTuple):
    """When the burst was stored and when plans came, in seconds since it appeared."""

    stored: float
    plans: list[float]
    """Each plan's time, up to the first that reflects the whole burst."""


def amendment(model: Json, number: int, rng: random.Random) -> Json:
    return model | {"quantity": round(model["quantity"] * rng.uniform(0.5, 1.5), 2)}


def new_order(model: Json, number: int, rng: random.Random) -> Json:
    return amendment(model, number, rng) | {"order": f"new-{number}"}


def burst(base: list[Json], count: int, vary: Callable[[Json, int, random.Random], Json]) -> Iterator[bytes]:
    """Orders that will all be accepted, each with its own id and time."""
    rng, orders = random.Random(0), [event for event in base if event["type"] == "order.placed"]
    for number in range(count):
        model, sent = rng.choice(orders), START + timedelta(milliseconds=number + 1)
        changes = {"id": f"{rng.getrandbits(128):032x}", "time": sent.isoformat()}
        yield json.dumps(model | changes | {"data": vary(model["data"], number, rng)}).encode()


@contextmanager
def uncommitted(address: str, topic: str, messages: Iterator[bytes]) -> Iterator[Callable[[], object]]:
    """Writes the messages in an open transaction, and yields the function that commits it."""
    with closing(KafkaProducer(bootstrap_servers=address, transactional_id=topic, linger_ms=20)) as producer:
        producer.init_transactions()
        producer.begin_transaction()
        for message in messages:
            producer.send(topic, message)
        producer.flush()
        yield producer.commit_transaction


def follow(http: httpx.Client, commit: Callable[[], object], count: int) -> BurstTimes:
    before = http.get("/v1/status").json()
    version, stored, plans = before["version"], None, []
    began = time.monotonic()
    commit()
    while (seconds := time.monotonic() - began) < 600:
        status, seconds = http.get("/v1/status").json(), time.monotonic() - began
        if stored is None and status["events_stored"] >= before["events_stored"] + count:
            stored = seconds
        if status["version"] != version:
            version = status["version"]
            plans.append(seconds)
            if stored is not None and not status["pending_events"]:
                return BurstTimes(stored, plans)
        time.sleep(_POLL_SECONDS)
    raise SystemExit(f"no plan reflected the whole burst: {status}")


def plain_loop(consumer: KafkaConsumer, count: int) -> None:
    for _ in islice(consumer, count):
        pass


def tuned_loop(consumer: KafkaConsumer, count: int) -> None:
    while count > 0:
        count -= sum(map(len, consumer.poll(timeout_ms=1000, max_records=10_000).values()))


def bare_seconds(loop: Callable[[KafkaConsumer, int], None], address: str, topic: str, count: int) -> float:
    partition = TopicPartition(topic, 0)
    with closing(KafkaConsumer(bootstrap_servers=address)) as consumer:
        consumer.assign([partition])
        consumer.seek(partition, consumer.beginning_offsets([partition])[partition])
        began = time.monotonic()
        loop(consumer, count)
        return time.monotonic() - began


def measure(address: str, folder: Path, vary: Callable[..., Json], count: int, run: int) -> list[float]:
    prefix, events = f"{vary.__name__}-{run}", (folder / "events.jsonl").read_bytes()
    variables = {
        "PSVPLAN_KAFKA__BOOTSTRAP_SERVERS": address,
        "PSVPLAN_KAFKA__TOPIC_PREFIX": prefix,
        "PSVPLAN_STORE__URL": f"sqlite:///{prefix}.db",
    }
    base, topic = [json.loads(line) for line in events.splitlines()], f"{prefix}.orders"
    with (
        served(folder, variables) as daemon,
        httpx.Client(base_url=daemon.url, timeout=300, trust_env=False) as http,
    ):
        daemon.wait_until_ready()
        http.post("/v1/events", content=events, headers={"content-type": "application/x-ndjson"})
        eventually(lambda: http.get("/v1/plan").json().get("events_applied") == len(base))
        with uncommitted(address, topic, burst(base, count, vary)) as commit:
            times = follow(http, commit, count)
    plain, tuned = (
        median(bare_seconds(loop, address, topic, count) for _ in range(3))
        for loop in (plain_loop, tuned_loop)
    )
    return [
        count / times.stored,
        count / plain,
        plain / times.stored,
        count / tuned,
        tuned / times.stored,
        times.stored,
        sum(seconds <= times.stored for seconds in times.plans),
        times.plans[-1],
        len(times.plans),
        max(later - earlier for earlier, later in pairwise([0.0, *times.plans])),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, default=100_000, help="in each burst")
    parser.add_argument("--runs", type=int, default=3, help="bursts of each kind, each with a new daemon")
    options = parser.parse_args()
    count, columns = options.events, []
    with tempfile.TemporaryDirectory() as scratch, Broker(folder := Path(scratch), free_port()) as broker:
        for command in (
            ["generate", "--installations", "120", "--vessels", "36", "--out", "tables"],
            ["events", "tables", "--start", START.isoformat(), "--out", "."],
        ):
            subprocess.run([*PSVPLAN, *command], cwd=folder, check=True, stdout=subprocess.DEVNULL)
        orders = (folder / "events.jsonl").read_text().count('"order.placed"')
        for vary in (amendment, new_order):
            runs = [measure(broker.address, folder, vary, count, run) for run in range(options.runs)]
            medians = map(median, zip(*runs, strict=True))
            columns.append([format(value, form) for value, (_, form) in zip(medians, _FIGURES, strict=True)])
    header = [f"{count:,} events on {orders:,} open orders", "Amendments", "New orders"]
    print(markdown_table(header, zip([name for name, _ in _FIGURES], *columns, strict=True)))


if __name__ == "__main__":
    main()
