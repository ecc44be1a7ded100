"""The daemon as its users see it: over HTTP, on Kafka's topics, and as a command."""

import json
import os
import subprocess
from contextlib import closing, contextmanager
from typing import NamedTuple

import httpx
import psutil
from kafka import KafkaAdminClient, KafkaConsumer, KafkaProducer, TopicPartition
from prometheus_client.parser import text_string_to_metric_families

from daemon.config import KafkaSettings, Settings
from daemon.kafka.clients import create_topics
from daemon.wiring import running
from tests.daemon.base import lines, tables
from tests.support.daemon_process import PSVPLAN, eventually, paused


class Client(httpx.Client):
    def __init__(self, url, services=None):
        super().__init__(base_url=url, timeout=180, trust_env=False)
        self.services = services

    def tell(self, *events):
        headers = {"content-type": "application/x-ndjson"}
        return self.post("/v1/events", content=b"\n".join(lines(events)), headers=headers).json()

    def plan_where(self, holds):
        def look():
            answer = self.get("/v1/plan")
            return answer.is_success and holds(answer.json()) and answer.json()

        return eventually(look)

    def plan_for(self, count):
        return self.plan_where(lambda plan: plan["events_applied"] >= count)

    def plan_after(self, *events):
        assert self.tell(*events)["rejected"] == []
        return self.plan_for(self.status()["events_stored"])

    def status(self):
        return self.get("/v1/status").json()

    def metric(self, name, **labels):
        families = text_string_to_metric_families(self.get("/metrics").text)
        samples = (sample for family in families for sample in family.samples)
        return next(
            each.value for each in samples if each.name == f"psvplan_{name}" and each.labels == labels
        )


@contextmanager
def daemon_in(folder, clock=None, search_steps=None, **sections):
    store = {"url": f"sqlite:///{folder}/psvplan.db"} | sections.pop("store", {})
    settings = Settings(**tables(store=store, **sections))
    with running(settings, clock, search_steps) as daemon, Client(daemon.url, daemon.services) as client:
        yield client


def psvplan(*arguments, cwd, **variables):
    command = [*PSVPLAN, *map(str, arguments)]
    return subprocess.run(
        command, cwd=cwd, env=os.environ | variables, capture_output=True, text=True, timeout=400
    )


class Record(NamedTuple):
    key: str | None
    version: int
    value: dict | None


class Topics(NamedTuple):
    address: str
    prefix: str

    @property
    def section(self):
        return {"bootstrap_servers": self.address, "topic_prefix": self.prefix}

    @property
    def variables(self):
        return {f"PSVPLAN_KAFKA__{key.upper()}": value for key, value in self.section.items()}

    def admin(self):
        return KafkaAdminClient(bootstrap_servers=self.address)

    def make_anew(self, *topics):
        with closing(self.admin()) as admin:
            admin.delete_topics([f"{self.prefix}.{topic}" for topic in topics])
        create_topics(KafkaSettings(**self.section))

    def produce(self, topic, *events, partition=None):
        with closing(KafkaProducer(bootstrap_servers=self.address)) as producer:
            name = f"{self.prefix}.{topic}"
            for delivery in [producer.send(name, line, partition=partition) for line in lines(events)]:
                delivery.get()

    def read(self, topic, at_least=1):
        """All that the topic holds, once that is so many messages."""
        partition, found = TopicPartition(f"{self.prefix}.{topic}", 0), []
        with closing(KafkaConsumer(bootstrap_servers=self.address, fetch_max_wait_ms=50)) as consumer:
            consumer.assign([partition])
            consumer.seek(partition, 0)

            def complete():
                found.extend(consumer.poll(timeout_ms=100).get(partition, []))
                return len(found) >= max(at_least, consumer.end_offsets([partition])[partition])

            eventually(complete)
        return [
            Record(
                record.key and record.key.decode(),
                int(dict(record.headers)["version"]),
                record.value and json.loads(record.value),
            )
            for record in found
        ]


@contextmanager
def frozen(worker):
    """The worker's process hangs for the length of the block, unless it is killed first."""
    eventually(lambda: worker.ready)
    with paused(process := psutil.Process(worker.pid)):
        yield process
