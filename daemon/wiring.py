"""The one place where the daemon's parts are made, joined, started and stopped."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import structlog

from daemon.config import Settings
from daemon.http.app import build_app
from daemon.http.routes.services import Services
from daemon.http.server import listen, serving
from daemon.ingest.intake import Intake
from daemon.kafka.reader import Reader
from daemon.kafka.relay import Relay
from daemon.leader.election import Leadership
from daemon.leader.services import LeaderServices
from daemon.leader.supervisor import supervised
from daemon.monitoring.collector import GaugeCollector
from daemon.monitoring.health import Health
from daemon.planning import jobs
from daemon.planning.background_worker import BackgroundWorker
from daemon.planning.improver import Improver
from daemon.planning.planner import Planner
from daemon.planning.problem_builder import ProblemBuilder
from daemon.planning.publisher import Publisher
from daemon.planning.solver import WorkerSolver
from daemon.planning.timer import Timer
from daemon.planning.trigger import Trigger
from daemon.planning.what_if import WhatIfs
from daemon.planning.worker import Worker
from daemon.runtime.clock import CLOCKS, Clock
from daemon.runtime.metrics import Metrics
from daemon.state import EventLog, HistoryKeeper, PublishedPlans, Queries
from daemon.store import Database, Identity, Lease, Store, open_database
from replanner.state import configuration_events

log = structlog.get_logger(__name__)

_POLL_SECONDS = 0.05


class Running(NamedTuple):
    url: str
    services: Services

    def wait(self, stop: threading.Event) -> None:
        """Until `stop` is set. Raises if the daemon finds, as it goes, that it can never use its store."""
        while not stop.wait(_POLL_SECONDS):
            self.services.leadership.raise_if_failed()


@contextmanager
def running(
    settings: Settings, clock: Clock | None = None, search_steps: int | None = None
) -> Iterator[Running]:
    """The daemon runs for the length of the block. It takes events once it leads, and plans once ready.

    With its own `clock`, and `search_steps` in place of the time limit, a run can be repeated exactly.
    """
    with ExitStack() as stack:
        listener = stack.enter_context(listen(settings.http))
        database = stack.enter_context(open_database(settings.store))
        clock = clock or CLOCKS[settings.planning.clock]
        process = _Process(settings, clock, search_steps, database, PublishedPlans(), Metrics())
        services = process.services()
        stack.enter_context(services.leadership.running())
        stack.enter_context(serving(build_app(services), listener))
        url = settings.http.model_copy(update={"port": listener.getsockname()[1]}).url
        log.info("listening", url=url, role=services.leadership.role)
        try:
            yield Running(url, services)
        finally:
            services.health.stopping = True
            if leader := services.leadership.leading:
                leader.what_ifs.background.close()
            log.info("stopping")
    log.info("stopped")


@dataclass(frozen=True)
class _Process:
    """The parts that a daemon keeps whether or not it leads."""

    settings: Settings
    clock: Clock
    search_steps: int | None
    database: Database
    plans: PublishedPlans
    metrics: Metrics

    def services(self) -> Services:
        settings, plans, metrics = self.settings, self.plans, self.metrics
        identity = Identity.of(settings)
        leadership = Leadership(self.database, identity, plans, self._new_worker, self._warm_up, self.leading)
        health, store = Health(settings, self.clock, plans, leadership), Store(self.database)
        metrics.registry.register(GaugeCollector(health))
        return Services(settings, plans, store, leadership, health, metrics)

    def _new_worker(self) -> Worker:
        return Worker(partial(jobs.warm_up, self.settings.log.level, self.settings.planning.method))

    def _warm_up(self, worker: Worker) -> None:
        """A base that is known to plan voyages compiles for them before it is ready, even on a standby."""
        planning, plan = self.settings.planning, self.plans.latest
        if planning.itineraries != "fixed" or (plan and plan.document.get("plans_voyages")):
            worker.warm_up_further(jobs.VoyageWarmUp(planning.method))
        worker.wait_until_ready(0)

    @contextmanager
    def leading(self, lease: Lease, worker: Worker) -> Iterator[LeaderServices]:
        store = Store(self.database, lease, relayed=bool(self.settings.kafka))
        with ExitStack() as stack:
            leader = self._build_parts(store, worker, stack)
            self._start_parts(leader, worker, stack)
            self.metrics.takeovers.inc()
            yield leader

    def _build_parts(self, store: Store, worker: Worker, stack: ExitStack) -> LeaderServices:
        settings, clock, plans, metrics = self.settings, self.clock, self.plans, self.metrics
        planning, kafka = settings.planning, settings.kafka
        plans.adopt(stored := store.plan())
        event_log = EventLog(store, planned_through=stored.through_sequence if stored else 0)
        if event_log.snapshot.sequence:
            # Before any new event, which the configuration as it now is must hold for.
            event_log.add_own(lambda state: configuration_events(state, settings, clock(state)))
        background = stack.enter_context(closing(BackgroundWorker(planning.method, settings.log.level)))
        trigger = Trigger(planning.debounce_seconds, planning.max_wait_seconds)
        timer = stack.enter_context(Timer(planning, trigger))
        intake = Intake(settings, clock, event_log, plans, metrics, on_accepted=trigger.request)
        reader = Reader(kafka, intake, store, metrics, timer.ring) if kafka else None
        problem_builder = ProblemBuilder(settings, clock, event_log, plans, metrics, upstream=reader)
        solver = WorkerSolver(settings, worker, metrics, self.search_steps)
        publisher = Publisher(store, event_log, plans, metrics)
        planner = Planner(settings, event_log, plans, trigger, timer, problem_builder, solver, publisher)
        improver = Improver(settings, event_log, plans, planner.status, trigger, background, metrics)
        relay = Relay(kafka, store, metrics, on_topic_mismatch=planner.request_republish) if kafka else None
        queries = Queries(settings, clock, store, event_log, plans)
        what_ifs = WhatIfs(settings, clock, event_log, plans, background, metrics)
        return LeaderServices(store, event_log, intake, queries, what_ifs, planner, improver, reader, relay)

    def _start_parts(self, leader: LeaderServices, worker: Worker, stack: ExitStack) -> None:
        """They stop in the reverse order: first the intake, and last the relay, which empties the outbox."""
        metrics, background = self.metrics, leader.what_ifs.background
        if leader.relay:
            stack.enter_context(supervised("relay", leader.relay.run, metrics))
        stack.enter_context(supervised("planner", leader.planner.run, metrics, interrupt=worker.close))
        if self.settings.planning.improvers:
            improver = supervised("improver", leader.improver.run, metrics, interrupt=background.close)
            stack.enter_context(improver)
        history_keeper = HistoryKeeper(self.settings.history, leader.store, leader.event_log, leader.reader)
        stack.enter_context(supervised("history", history_keeper.run, metrics))
        if leader.reader:
            stack.enter_context(supervised("reader", leader.reader.run, metrics))
