"""The daemon's parts from intake to store, with no threads: the test says when each takes its turn."""

import threading
from contextlib import ExitStack

from sqlalchemy import func, select

from daemon.clock import CLOCKS
from daemon.config import Settings
from daemon.enquiries import Enquiries
from daemon.history.archivist import Archivist
from daemon.intake import Incoming, Intake
from daemon.ledger import Ledger
from daemon.metrics import Metrics
from daemon.planning.lookout import Lookout
from daemon.planning.publisher import Publisher
from daemon.plans import Plans
from daemon.store import schema
from daemon.store.opening import open_store
from replanner import solve
from replanner.rolling.report import daemon_document
from replanner.rolling.steps import settle
from tests.daemon.base import at, event, lines, order, tables, vessel

BRIEF_MEMORY = {"planning": {"history_days": 2}, "history": {"retention_days": 4}}


class Office(ExitStack):
    def __init__(self, url, upstream=None, **sections):
        super().__init__()
        self.settings = Settings(**tables(store={"url": url}, **sections))
        self.store = self.enter_context(open_store(self.settings.store, relayed=True))
        self._upstream, self._metrics = upstream, Metrics()
        self.restart()

    def restart(self):
        settings, store, metrics = self.settings, self.store, self._metrics
        clock, stored = CLOCKS[settings.planning.clock], store.plan()
        self.plans = plans = Plans()
        plans.adopt(stored)
        self.ledger = ledger = Ledger(store, stored.through_sequence if stored else 0)
        self.archivist = Archivist(settings.history, store, ledger, self._upstream)
        self.enquiries = Enquiries(settings, clock, store, ledger, plans, None, metrics)
        self._intake = Intake(settings, clock, ledger, plans, metrics, lambda: None)
        self._lookout = Lookout(settings, clock, ledger, plans, metrics, None)
        self._publisher = Publisher(store, ledger, plans, metrics)

    @property
    def state(self):
        return self.ledger.snapshot.state

    def tell(self, *events):
        return self._intake.take([Incoming(line, "http") for line in lines(events)])

    def plan(self):
        view, previous = self._lookout.view(), self.plans.published
        found = solve(view.outlook.problem, "fifo", iterations=1, start=view.outlook.fallback)
        plan, published = settle(found, view.outlook, view.outlook, previous)
        document = daemon_document(view.outlook, plan, previous, events_applied=view.snapshot.events_applied)
        self._publisher.publish(document | {"fallback": None}, published, view.snapshot)
        return document

    def end_day(self):
        self.plan()
        self.ledger.forget_history(self.settings, self.state.latest_time)
        self.tidy()

    def tidy(self):
        self.archivist.save_if_due()
        self.archivist.apply_retention(threading.Event())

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
        snapshot = self.ledger.snapshot
        news = [(arrival.sequence, arrival.event) for arrival in snapshot.news]
        return facts(snapshot.state), snapshot.heading, news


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
