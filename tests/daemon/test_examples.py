"""The programs in examples/ work against Apache Kafka and a real daemon."""

import json
import subprocess
import sys
from contextlib import closing, contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path

from kafka import KafkaProducer

from daemon.config import KafkaSettings
from daemon.kafka.clients import create_topics
from tests.daemon.base import START, event, window
from tests.daemon.harness import daemon_in
from tests.support.daemon_process import eventually

EXAMPLES = Path(__file__).parents[2] / "examples"


@contextmanager
def consuming(topics, screen):
    """Gives a function that waits for so many lines, and returns all that there are."""
    with screen.open("w") as output:
        consumer = subprocess.Popen([sys.executable, EXAMPLES / "consumer.py", *topics], stdout=output)

    def lines(count):
        eventually(lambda: screen.read_text().count("\n") >= count or consumer.poll() is not None)
        return screen.read_text().splitlines()

    try:
        yield lines
    finally:
        consumer.kill()
        consumer.wait()


def test_the_producers_order_reaches_the_consumer(tmp_path, topics):
    now = datetime.now(UTC)
    hour = (now - START) / timedelta(hours=1)
    due = (now + timedelta(days=5)).isoformat()
    with daemon_in(tmp_path, kafka=topics.section, planning={"clock": "wall"}) as daemon:
        registered = event("vessel.registered", hour, vessel="V1", capacity={"deck": 40})
        scheduled = window("T1", hour + 24) | {"time": registered["time"]}
        subprocess.run(
            [sys.executable, EXAMPLES / "producer.py", *topics, "A17", "P-51", "deck", "4", due], check=True
        )
        daemon.plan_for(1)
        daemon.plan_after(registered, scheduled)
        with consuming(topics, tmp_path / "screen") as lines:
            assert lines(1) == ["T1: V1 takes A17"]
            daemon.plan_after(event("berth.cancelled", hour, trip="T1"))
            assert lines(2) == ["T1: V1 takes A17", "T1: withdrawn"]


def test_the_consumer_drops_repeats_and_stale_messages(tmp_path, topics):
    create_topics(KafkaSettings(**topics.section))
    sent = [("T1", 9, "V1"), ("T1", 9, "V1"), ("T1", 10, None), ("T1", 9, "V1"), ("T2", 2, "V2")]
    with closing(KafkaProducer(bootstrap_servers=topics.address)) as producer:
        for trip, version, vessel in sent:
            value = vessel and json.dumps({"data": {"vessel": vessel, "orders": ["A"]}}).encode()
            headers = [("version", str(version).encode())]
            producer.send(f"{topics.prefix}.assignments", value, trip.encode(), headers).get()
    with consuming(topics, tmp_path / "screen") as lines:
        assert lines(3) == ["T1: V1 takes A", "T1: withdrawn", "T2: V2 takes A"]
