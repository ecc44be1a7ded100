"""The one place where the daemon's parts are made, joined, started and stopped."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import structlog

from daemon.clock import CLOCKS, Clock
from daemon.config import Settings
from daemon.enquiries import Enquiries
from daemon.health import Health
from daemon.history.archivist import Archivist
from daemon.http.app import build_app
from daemon.http.routes import Services
from daemon.http.server import listen, serving
from daemon.intake import Intake
from daemon.kafka.reader import Reader
from daemon.kafka.relay import Relay
from daemon.leadership import Leadership
from daemon.ledger import Ledger
from daemon.metrics import Metrics
from daemon.monitoring.gauges import Gauges
from daemon.planning import jobs
from daemon.planning.improver import Improver
from daemon.planning.lookout import Lookout
from daemon.planning.planner import Planner
from daemon.planning.publisher import Publisher
from daemon.planning.sideline import Sideline
from daemon.planning.solver import Solver
from daemon.planning.timer import Timer
from daemon.planning.trigger import Trigger
from daemon.planning.worker import Worker
from daemon.plans import Plans
from daemon.store.database import Database
from daemon.store.identity import Identity
from daemon.store.lease import Lease
from daemon.store.opening import occupy
from daemon.store.store import Store
from daemon.supervisor import supervised
from daemon.term import Term

log = structlog.get_logger(__name__)

_GLANCE_SECONDS = 0.05


class Running(NamedTuple):
    url: str
    services: Services

    def wait(self, stop: threading.Event) -> None:
        """Until `stop` is set. Raises if the daemon finds, as it goes, that it can never use its store."""
        while not stop.wait(_GLANCE_SECONDS):
            self.services.leadership.raise_if_given_up()


@contextmanager
def running(settings: Settings, clock: Clock | None = None) -> Iterator[Running]:
    """The daemon runs for the length of the block. It takes events once it leads, and plans once ready."""
    with ExitStack() as stack:
        listener = stack.enter_context(listen(settings.http))
        database = stack.enter_context(occupy(settings.store))
        process = _Process(settings, clock or CLOCKS[settings.planning.clock], database, Plans(), Metrics())
        services = process.services()
        stack.enter_context(services.leadership.running())
        stack.enter_context(serving(build_app(services), listener))
        url = settings.http.model_copy(update={"port": listener.getsockname()[1]}).url
        log.info("listening", url=url, role=services.leadership.role)
        try:
            yield Running(url, services)
        finally:
            services.health.stopping = True
            if term := services.leadership.term:
                term.enquiries.sideline.close()
            log.info("stopping")
    log.info("stopped")


@dataclass(frozen=True)
class _Process:
    """What outlasts a term."""

    settings: Settings
    clock: Clock
    database: Database
    plans: Plans
    metrics: Metrics

    def services(self) -> Services:
        settings, plans, metrics = self.settings, self.plans, self.metrics
        new_worker = partial(Worker, partial(jobs.warm_up, settings.log.level, settings.planning.method))
        leadership = Leadership(self.database, Identity.of(settings), plans, new_worker, self.term)
        health, store = Health(settings, self.clock, plans, leadership), Store(self.database)
        metrics.registry.register(Gauges(health))
        return Services(settings, plans, store, leadership, health, metrics)

    @contextmanager
    def term(self, lease: Lease, worker: Worker) -> Iterator[Term]:
        store = Store(self.database, lease, relayed=bool(self.settings.kafka))
        with ExitStack() as stack:
            term = self._build_parts(store, worker, stack)
            self._start_parts(term, worker, stack)
            self.metrics.takeovers.inc()
            yield term

    def _build_parts(self, store: Store, worker: Worker, stack: ExitStack) -> Term:
        settings, clock, plans, metrics = self.settings, self.clock, self.plans, self.metrics
        planning, kafka = settings.planning, settings.kafka
        plans.adopt(stored := store.plan())
        ledger = Ledger(store, planned_through=stored.through_sequence if stored else 0)
        sideline = stack.enter_context(closing(Sideline(planning.method, settings.log.level)))
        trigger = Trigger(planning.debounce_seconds, planning.max_wait_seconds)
        timer = stack.enter_context(Timer(planning, trigger))
        intake = Intake(settings, clock, ledger, plans, metrics, on_accepted=trigger.request)
        reader = Reader(kafka, intake, store, metrics, timer.ring) if kafka else None
        lookout = Lookout(settings, clock, ledger, plans, metrics, upstream=reader)
        solver, publisher = Solver(settings, worker, metrics), Publisher(store, ledger, plans, metrics)
        planner = Planner(settings, ledger, plans, trigger, timer, lookout, solver, publisher)
        improver = Improver(settings, ledger, plans, planner, sideline, metrics)
        relay = Relay(kafka, store, metrics, on_astray=planner.mend) if kafka else None
        enquiries = Enquiries(settings, clock, store, ledger, plans, sideline, metrics)
        return Term(store, ledger, intake, enquiries, planner, improver, reader, relay)

    def _start_parts(self, term: Term, worker: Worker, stack: ExitStack) -> None:
        """They stop in the reverse order: first the intake, and last the relay, which empties the outbox."""
        metrics, sideline = self.metrics, term.enquiries.sideline
        if term.relay:
            stack.enter_context(supervised("relay", term.relay.run, metrics))
        stack.enter_context(supervised("planner", term.planner.run, metrics, interrupt=worker.close))
        if self.settings.planning.improvers:
            stack.enter_context(supervised("improver", term.improver.run, metrics, interrupt=sideline.close))
        archivist = Archivist(self.settings.history, term.store, term.ledger, term.reader)
        stack.enter_context(supervised("history", archivist.run, metrics))
        if term.reader:
            stack.enter_context(supervised("reader", term.reader.run, metrics))
