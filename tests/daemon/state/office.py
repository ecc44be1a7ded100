"""The daemon's parts from intake to store, with no threads: the test says when each takes its turn."""

import threading
from contextlib import ExitStack

from sqlalchemy import func, select

from daemon.config import Settings
from daemon.ingest.intake import Incoming, Intake
from daemon.planning.problem_builder import ProblemBuilder
from daemon.planning.publisher import Publisher
from daemon.runtime.clock import CLOCKS
from daemon.runtime.metrics import Metrics
from daemon.state.event_log import EventLog
from daemon.state.history import HistoryKeeper
from daemon.state.plans import PublishedPlans
from daemon.state.queries import Queries
from daemon.store import schema
from daemon.store.opening import open_store
from replanner import solve
from replanner.reports.live.document import daemon_document
from replanner.rolling.replan import finish_round
from replanner.state import configuration_events
from tests.daemon.base import at, event, lines, order, tables, vessel

BRIEF_MEMORY = {"planning": {"history_days": 2}, "history": {"retention_days": 4}}


class Office(ExitStack):
    def __init__(self, url, upstream=None, **sections):
        super().__init__()
        self.settings = Settings(**tables(store={"url": url}, **sections))
        self.store = self.enter_context(open_store(self.settings.store, relayed=True))
        self._upstream, self._metrics = upstream, Metrics()
        self.restart()

    def restart(self, **sections):
        """With those sections of the configuration replaced."""
        edited = Settings(**tables() | sections)
        self.settings = self.settings.model_copy(update={name: getattr(edited, name) for name in sections})
        settings, store, metrics = self.settings, self.store, self._metrics
        clock, stored = CLOCKS[settings.planning.clock], store.plan()
        self.plans = plans = PublishedPlans()
        plans.adopt(stored)
        self.event_log = event_log = EventLog(store, stored.through_sequence if stored else 0)
        if event_log.snapshot.sequence and sections:
            event_log.add_own(lambda state: configuration_events(state, settings, clock(state)))
        self.history_keeper = HistoryKeeper(settings.history, store, event_log, self._upstream)
        self.queries = Queries(settings, clock, store, event_log, plans)
        self._intake = Intake(settings, clock, event_log, plans, metrics, lambda: None)
        self._problem_builder = ProblemBuilder(settings, clock, event_log, plans, metrics, None)
        self._publisher = Publisher(store, event_log, plans, metrics)

    @property
    def state(self):
        return self.event_log.snapshot.state

    def tell(self, *events):
        return self._intake.take([Incoming(line, "http") for line in lines(events)])

    def plan(self):
        built = self._problem_builder.build()
        prepared, snapshot = built.prepared, built.snapshot
        found = solve(prepared.problem, "fifo", iterations=1, start=prepared.fallback)
        _, plan, published = finish_round(found, prepared, prepared, prompted=True)
        document = daemon_document(prepared, plan, events_applied=snapshot.events_applied)
        self._publisher.publish(document, published, snapshot)
        return document

    def end_day(self):
        self.plan()
        self.event_log.forget_history(self.settings, self.state.latest_time)
        self.tidy()

    def tidy(self):
        self.history_keeper.save_if_due()
        self.history_keeper.apply_retention(threading.Event())

    def work(self, days):
        """Returns all that was sent."""
        sent = []
        for day in days:
            sent += (events := day_of_work(day))
            assert self.tell(*events).rejected == []
            self.end_day()
        return sent

    def row_counts(self):
        with self.store.reading() as connection:
            tables = schema.metadata.tables.items()
            return {name: connection.scalar(select(func.count()).select_from(each)) for name, each in tables}

    def memory(self):
        """All that a restart must bring back."""
        snapshot = self.event_log.snapshot
        news = [(arrival.sequence, arrival.event) for arrival in snapshot.pending_events]
        return facts(snapshot.state), snapshot.header, news


def facts(state):
    return vars(state) | {"revision": None}


def fleet():
    return [vessel("V1"), vessel("V2")]


def day_of_work(day):
    """Two orders sail on the day's trip, and one of those from two days ago is reported as delivered."""
    hour = 24 * day
    events = [
        event("berth.scheduled", hour, trip=f"T{day}", route="north", opens=at(hour + 2), hours=14),
        *(order(f"{kind}{day}", hour=hour, due=at(hour + 40)) for kind in ("reported", "silent")),
    ]
    return events + ([event("order.delivered", hour, order=f"reported{day - 2}")] if day >= 2 else [])
