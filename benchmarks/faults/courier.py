"""Carries events to the daemon, and keeps what it was told for the verifier."""

import json
from collections.abc import Sequence
from contextlib import closing, suppress

import httpx
from kafka import KafkaProducer
from kafka.errors import KafkaError

from benchmarks.faults.site import PREFIX, Site
from benchmarks.faults.story import Json
from benchmarks.verifier.evidence import digest
from replanner.rolling.events import TOPICS

_PATIENCE_SECONDS = 2


class Courier:
    """A send that fails may have arrived all the same. Only one that succeeds is testified to."""

    def __init__(self, site: Site) -> None:
        self.testimony: list[Json] = []
        self.acknowledged: set[str] = set()
        self.plan: Json | None = None
        self._site = site
        self._http = httpx.Client(timeout=_PATIENCE_SECONDS, trust_env=False)
        self._producer: KafkaProducer | None = None

    def close(self) -> None:
        self.hang_up()
        self._http.close()

    def hang_up(self) -> None:
        """The next send connects afresh, and so knows the topics as they are then."""
        if self._producer is not None:
            self._producer.close()
            self._producer = None

    def post(self, events: Sequence[Json]) -> bool:
        for daemon in self._site.daemons:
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
        if delivered := bool(self._origins(messages, partition)):
            self._acknowledge(events)
        return delivered

    def produce_malformed(self) -> None:
        self.testimony += ({"malformed": origin} for origin in self._origins([("orders", b"{\xff")], None))

    def look_at_plan(self) -> None:
        for daemon in self._site.daemons:
            with suppress(httpx.TransportError):
                answer = self._http.get(f"{daemon.url}/v1/plan")
                if answer.is_success and (plan := answer.json()) != self.plan:
                    self.plan = plan
                    self.testimony.append({"served": [plan["version"], digest(plan)]})
                return

    def testify(self) -> None:
        with closing(KafkaProducer(bootstrap_servers=self._site.broker.address)) as producer:
            statements = (json.dumps(statement).encode() for statement in self.testimony)
            for receipt in [producer.send(f"{PREFIX}.testimony", each) for each in statements]:
                receipt.get()

    def _acknowledge(self, events: Sequence[Json]) -> None:
        self.testimony += ({"acknowledged": event} for event in events)
        self.acknowledged.update(event["id"] for event in events)

    def _origins(self, messages: Sequence[tuple[str, bytes]], partition: int | None) -> list[str]:
        """Where Kafka put each; none unless it took them all."""
        if not self._site.broker_is_up:
            return []
        try:
            producer = self._producer = self._producer or KafkaProducer(
                bootstrap_servers=self._site.broker.address,
                bootstrap_timeout_ms=1000 * _PATIENCE_SECONDS,
                max_block_ms=1000 * _PATIENCE_SECONDS,
                request_timeout_ms=1000 * _PATIENCE_SECONDS,
                delivery_timeout_ms=2000 * _PATIENCE_SECONDS,
                allow_auto_create_topics=False,
            )
            sent = [producer.send(f"{PREFIX}.{name}", value, partition=partition) for name, value in messages]
            places = [receipt.get(_PATIENCE_SECONDS) for receipt in sent]
        except KafkaError:
            self.hang_up()
            return []
        return [f"{place.topic}:{place.partition}:{place.offset}" for place in places]
