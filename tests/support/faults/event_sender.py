"""Sends events to the daemon by HTTP or Kafka, and logs for the verifier what was acknowledged."""

import json
from collections.abc import Sequence
from contextlib import closing, suppress

import httpx
from kafka import KafkaProducer
from kafka.errors import KafkaError

from replanner.events import TOPICS
from tests.support.faults.deployment import PREFIX, Deployment
from tests.support.faults.event_generator import Json
from tests.support.verifier.evidence import digest

_TIMEOUT_SECONDS = 2


class EventSender:
    """Logs only the sends that succeed. One that fails may have arrived all the same."""

    def __init__(self, deployment: Deployment) -> None:
        self.log: list[Json] = []
        self.acknowledged: set[str] = set()
        self.plan: Json | None = None
        self._deployment = deployment
        self._http = httpx.Client(timeout=_TIMEOUT_SECONDS, trust_env=False)
        self._producer: KafkaProducer | None = None

    def close(self) -> None:
        self.disconnect()
        self._http.close()

    def disconnect(self) -> None:
        """Close the producer, so that the next send connects again and sees the topics as they are then."""
        if self._producer is not None:
            self._producer.close()
            self._producer = None

    def post(self, events: Sequence[Json]) -> bool:
        for daemon in self._deployment.daemons:
            with suppress(httpx.TransportError):
                answer = self._http.post(f"{daemon.url}/v1/events", json=events)
                if answer.status_code == httpx.codes.SERVICE_UNAVAILABLE:
                    continue
                if rejected := answer.raise_for_status().json()["rejected"]:
                    raise RuntimeError(f"a valid event was rejected: {rejected[0]}")
                self._acknowledge(events)
                return True
        return False

    def produce(self, events: Sequence[Json], partition: int | None = None) -> bool:
        messages = [(TOPICS[event["type"]], json.dumps(event).encode()) for event in events]
        if delivered := bool(self._produce(messages, partition)):
            self._acknowledge(events)
        return delivered

    def produce_malformed(self) -> None:
        self.log += ({"malformed": origin} for origin in self._produce([("orders", b"{\xff")], None))

    def fetch_plan(self) -> None:
        for daemon in self._deployment.daemons:
            with suppress(httpx.TransportError):
                answer = self._http.get(f"{daemon.url}/v1/plan")
                if answer.is_success and (plan := answer.json()) != self.plan:
                    self.plan = plan
                    self.log.append({"served": [plan["version"], digest(plan)]})
                return

    def publish_log(self) -> None:
        """Write the log to a topic of its own, where the verifier reads it."""
        with closing(KafkaProducer(bootstrap_servers=self._deployment.broker.address)) as producer:
            entries = (json.dumps(entry).encode() for entry in self.log)
            for receipt in [producer.send(f"{PREFIX}.sender-log", each) for each in entries]:
                receipt.get()

    def _acknowledge(self, events: Sequence[Json]) -> None:
        self.log += ({"acknowledged": event} for event in events)
        self.acknowledged.update(event["id"] for event in events)

    def _produce(self, messages: Sequence[tuple[str, bytes]], partition: int | None) -> list[str]:
        """Produce messages, and return each one's topic:partition:offset. Empty unless Kafka took all."""
        if not self._deployment.broker_is_up:
            return []
        try:
            producer = self._producer = self._producer or KafkaProducer(
                bootstrap_servers=self._deployment.broker.address,
                bootstrap_timeout_ms=1000 * _TIMEOUT_SECONDS,
                max_block_ms=1000 * _TIMEOUT_SECONDS,
                request_timeout_ms=1000 * _TIMEOUT_SECONDS,
                delivery_timeout_ms=2000 * _TIMEOUT_SECONDS,
                allow_auto_create_topics=False,
            )
            sent = [producer.send(f"{PREFIX}.{name}", value, partition=partition) for name, value in messages]
            places = [receipt.get(_TIMEOUT_SECONDS) for receipt in sent]
        except KafkaError:
            self.disconnect()
            return []
        return [f"{place.topic}:{place.partition}:{place.offset}" for place in places]
