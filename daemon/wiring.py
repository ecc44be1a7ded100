"""The one place where the daemon's parts are made, joined, started and stopped."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from typing import NamedTuple

import structlog

from daemon.clock import CLOCKS, Clock
from daemon.config import Settings
from daemon.enquiries import Enquiries
from daemon.gauges import connect_gauges
from daemon.health import Health
from daemon.http.app import build_app
from daemon.http.routes import Services
from daemon.http.server import listen, serving
from daemon.intake import Intake
from daemon.kafka.reader import Reader
from daemon.kafka.relay import Relay
from daemon.ledger import Ledger
from daemon.metrics import Metrics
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
from daemon.plans import Edition, Plans
from daemon.store.database import open_database
from daemon.store.store import Store
from daemon.supervisor import supervised

log = structlog.get_logger(__name__)


class Running(NamedTuple):
    url: str
    services: Services

    def wait_until_ready(self, timeout_seconds: float = 300) -> None:
        deadline = time.monotonic() + timeout_seconds
        while problems := self.services.health.problems():
            if time.monotonic() > deadline:
                raise TimeoutError("; ".join(problems))
            time.sleep(0.05)


@contextmanager
def running(settings: Settings, clock: Clock | None = None) -> Iterator[Running]:
    """The daemon runs for the length of the block. It takes events at once, and plans once it is ready."""
    with ExitStack() as stack:
        listener = stack.enter_context(listen(settings.http))
        store = Store(stack.enter_context(open_database(settings.store.url)), relayed=bool(settings.kafka))
        services = _start_parts(settings, clock or CLOCKS[settings.planning.clock], store, stack)
        stack.enter_context(serving(build_app(services), listener))
        url = settings.http.model_copy(update={"port": listener.getsockname()[1]}).url
        log.info("listening", url=url, events=services.intake.ledger.snapshot.events_applied)
        try:
            yield Running(url, services)
        finally:
            services.health.stopping = True
            services.enquiries.sideline.close()
            log.info("stopping")
    log.info("stopped")


def _start_parts(settings: Settings, clock: Clock, store: Store, stack: ExitStack) -> Services:
    planning, metrics, stored = settings.planning, Metrics(), store.plan()
    worker = stack.enter_context(closing(Worker(partial(jobs.warm_up, settings.log.level, planning.method))))
    worker.start()
    sideline = stack.enter_context(closing(Sideline(planning.method, settings.log.level)))

    plans = Plans(Edition.from_text(stored.document) if stored else None)
    ledger = Ledger(store, planned_through=stored.through_sequence if stored else 0)
    trigger = Trigger(planning.debounce_seconds, planning.max_wait_seconds)
    timer = stack.enter_context(Timer(planning, trigger))
    intake = Intake(settings, clock, ledger, plans, metrics, on_accepted=trigger.request)
    reader = Reader(settings.kafka, intake, store, metrics, timer.ring) if settings.kafka else None
    lookout = Lookout(settings, clock, ledger, plans, metrics, upstream=reader)
    solver, publisher = Solver(settings, worker, metrics), Publisher(store, ledger, plans, metrics)
    planner = Planner(settings, ledger, plans, trigger, timer, lookout, solver, publisher)
    improver = Improver(settings, ledger, plans, planner, sideline, metrics)
    health = Health(clock, ledger, plans, worker, planner, improver, reader)
    connect_gauges(metrics, health, store)

    # They stop in the reverse order: first the intake, and last the relay, which empties the outbox.
    if settings.kafka:
        stack.enter_context(supervised("relay", Relay(settings.kafka, store, metrics).run, metrics))
    stack.enter_context(supervised("planner", planner.run, metrics, interrupt=worker.close))
    if planning.improvers:
        stack.enter_context(supervised("improver", improver.run, metrics, interrupt=sideline.close))
    if reader:
        stack.enter_context(supervised("reader", reader.run, metrics))
    enquiries = Enquiries(settings, clock, store, ledger, plans, sideline, metrics)
    return Services(intake, plans, enquiries, store, health, metrics)
