"""A daemon that crashes between every two steps of every commit ends just as one that never crashed.

Its parts run on this thread, one after another. A step is a statement, a commit, a send or an answer to HTTP.
A crash throws away all that is in memory, and the next life has only the store and the topics.
"""

import json
import threading
from collections import Counter
from contextlib import suppress
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
from sqlalchemy import event

from daemon.config import KafkaSettings, Settings
from daemon.ingest.intake import Incoming, Intake
from daemon.kafka import relay
from daemon.planning.planner import Planner
from daemon.planning.problem_builder import ProblemBuilder
from daemon.planning.publisher import Publisher
from daemon.planning.solver import WorkerSolver
from daemon.planning.trigger import Trigger
from daemon.runtime.clock import CLOCKS
from daemon.runtime.metrics import Metrics
from daemon.state.event_log import EventLog
from daemon.state.plans import PublishedPlans
from daemon.store.lease import try_acquire
from daemon.store.opening import migrate, open_database
from daemon.store.records import Message, Position
from daemon.store.store import Store
from replanner.events import encode
from tests.daemon.base import lines
from tests.support.faults.event_generator import BASE_SETTINGS, EventGenerator


class Crash(BaseException):
    """No handler of errors catches it."""


class Fuse:
    """Blows just before each step that it has not blown before."""

    def __init__(self, armed):
        self.blown = set()
        self._armed = armed
        self._stage = None

    def begin(self, *stage):
        self._stage, self._taken = stage, Counter()

    def step(self, name):
        if self._armed and self._stage:
            self._taken[name] += 1
            if (step := (*self._stage, name, self._taken[name])) not in self.blown:
                self.blown.add(step)
                raise Crash

    def watch(self, engine):
        def statement(_connection, _cursor, text, *_):
            if text.startswith(("INSERT", "UPDATE", "DELETE")):
                self.step(" ".join(text.split()[:3]))

        def commit(connection):
            try:
                self.step("COMMIT")
            except Crash:
                connection.invalidate()
                raise

        event.listen(engine, "before_cursor_execute", statement)
        event.listen(engine, "commit", commit)


class Topics:
    """Stands in for the relay's producer, and for its reading back."""

    def __init__(self, fuse, monkeypatch):
        self.messages = []
        self._fuse = fuse
        for name in ("create_topics", "new_admin", "new_consumer"):
            monkeypatch.setattr(relay, name, Mock())
        monkeypatch.setattr(relay, "new_producer", lambda _: Mock(send=self._send))
        monkeypatch.setattr(
            relay, "Readback", lambda *_: Mock(topics_were_recreated=bool, new_messages=self.new_messages)
        )

    def _send(self, topic, value, key, headers, _partition):
        self._fuse.step(f"send to {topic}")
        key, value = (text and text.decode() for text in (key, value))
        self.messages.append(Message(topic.removeprefix("psv."), key, value, int(dict(headers)["version"])))
        return Mock()

    def new_messages(self):
        return [message for message in self.messages if message.topic in relay.READ_BACK_TOPICS]


class Life:
    def __init__(self, settings, database, fuse):
        fuse.begin()
        clock, metrics, plans, self._trigger = CLOCKS["events"], Metrics(), PublishedPlans(), Trigger(0, 0)
        self._fuse = fuse
        self.store = store = Store(database, try_acquire(database), relayed=True)
        plans.adopt(stored := store.plan())
        self.event_log = event_log = EventLog(store, stored.through_sequence if stored else 0)
        self._intake = Intake(settings, clock, event_log, plans, metrics, self._trigger.request)
        worker = Mock(run=lambda job, *_: next(job(threading.Event())))
        self._planner = Planner(
            settings,
            event_log,
            plans,
            self._trigger,
            Mock(),
            ProblemBuilder(settings, clock, event_log, plans, metrics, None),
            WorkerSolver(settings, worker, metrics),
            Publisher(store, event_log, plans, metrics),
        )
        self._relay = relay.Relay(KafkaSettings(), store, metrics, lambda mend: pytest.fail(str(mend)))

    def play(self, batches, answered):
        """Even batches come from Kafka, and odd ones from a sender that tries until it is answered."""
        for number, batch in enumerate(batches):
            self._fuse.begin("intake", number)
            if number % 2 == 0 and all(at.next_offset <= number for at in self.store.positions()):
                messages = [Incoming(line, "kafka") for line in lines([*batch, b"malformed", batch[0]])]
                self._intake.take(messages, [Position("psv.orders", 0, "id", number + 1)])
            elif number % 2 and number not in answered:
                self._intake.take([Incoming(line, "http") for line in lines(batch)])
                self._fuse.step("answer")
                answered.add(number)
            self._fuse.begin("publish", self.event_log.snapshot.events_applied)
            self._trigger.request()
            self._planner.run(SimpleNamespace(is_set=lambda: not self.event_log.snapshot.pending_events))
            self._fuse.begin("relay", self.event_log.snapshot.events_applied)
            if self.store.unsent(1):
                self._relay.run(SimpleNamespace(is_set=lambda: not self.store.unsent(1)))


def batches_of(seed):
    """Long enough for windows to open, so that the daemon stores assumptions too."""
    generator = EventGenerator(seed)
    opening = generator.opening()
    minutes = [[each for _ in range(75) for each in generator.next_minute(None)] for _ in range(4)]
    return [opening + minutes[0], *minutes[1:]]


def comparable(text):
    """Cargo and changes are listed in no fixed order, and a restart may turn the price of change on."""

    def tidied(fields):
        unordered = (key for key in ("orders", "changes", "prompted_by") if isinstance(fields.get(key), list))
        return fields | {key: sorted(fields[key], key=str) for key in unordered} | {"surcharges": None}

    return text and json.loads(text, object_hook=tidied)


def outcome(url, seed, fuse, monkeypatch):
    planning = {"clock": "events", "method": "fifo", "time_limit_seconds": 3600}
    settings = Settings(**BASE_SETTINGS, planning=planning, twin={"replications": 0}, store={"url": url})
    topics, batches, answered, finished = Topics(fuse, monkeypatch), batches_of(seed), set(), False
    with open_database(settings.store) as database:
        migrate(database, None)
        fuse.watch(database.backend.engine)
        while not finished:
            with suppress(Crash):
                (life := Life(settings, database, fuse)).play(batches, answered)
                finished = True
        store, sent = life.store, list(dict.fromkeys(topics.messages))
        names = [f"A{number}" for number in range(50)]
        return {
            "count": life.event_log.snapshot.events_applied,
            "state": [comparable(encode(each)) for each in life.event_log.snapshot.state.events()],
            "histories": [
                list(map(comparable, store.events_about(name) + store.changes_to(name))) for name in names
            ],
            "rejections": (len(store.rejections(99)), sum(each.topic == "rejected" for each in sent)),
            "plan": (comparable(store.plan().document), store.assignments(), store.positions()),
            "topics": [(each.key, each.version, comparable(each.value)) for each in topics.new_messages()],
        }


def test_a_crash_between_any_two_steps_changes_nothing(store_url, tmp_path, monkeypatch):
    seed = 1 if store_url.startswith("sqlite") else 2
    calm = outcome(f"sqlite:///{tmp_path}/calm.db", seed, Fuse(armed=False), monkeypatch)
    assert outcome(store_url, seed, fuse := Fuse(armed=True), monkeypatch) == calm
    assert calm["rejections"] == (2, 2)
    assert {(stage, name) for stage, _, name, _ in fuse.blown} >= {
        ("intake", "INSERT INTO offsets"),
        ("intake", "answer"),
        ("publish", "INSERT INTO events"),
        ("publish", "INSERT INTO outbox"),
        ("relay", "send to psv.plans"),
        *((stage, "COMMIT") for stage in ("intake", "publish", "relay")),
    }
