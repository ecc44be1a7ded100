"""Stands by until the lease is free, leads until it is lost, and stands by again."""

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Literal

import structlog

from daemon.leader.services import LeaderServices
from daemon.planning.worker import Worker, WorkerError
from daemon.state import PublishedPlans
from daemon.store import (
    Database,
    Identity,
    Lease,
    LeaseHolder,
    NotLeaderError,
    Store,
    StoreError,
    TransactionError,
    migrate,
    try_acquire,
)
from replanner.errors import InputError

log = structlog.get_logger(__name__)

_TRY_LEASE_EVERY_SECONDS = 0.25
_POLL_SECONDS = 0.05
_STOP_TIMEOUT_SECONDS = 10.0


class Leadership:
    def __init__(
        self,
        database: Database,
        identity: Identity,
        plans: PublishedPlans,
        new_worker: Callable[[], Worker],
        warm_up: Callable[[Worker], None],
        start_leading: Callable[[Lease, Worker], AbstractContextManager[LeaderServices]],
    ) -> None:
        self.worker = new_worker()
        """The solver's process. A standby keeps it ready, and it is replaced when a leader steps down."""
        self._fatal: BaseException | None = None
        self._database = database
        self._identity: Identity | None = identity
        self._plans = plans
        self._new_worker, self._warm_up = new_worker, warm_up
        self._start_leading = start_leading
        self._seen = LeaseHolder(0, "", is_live=False)
        self._lease_and_services: tuple[Lease, LeaderServices] | None = None
        self._role_known = threading.Event()
        self._last_reported: str | None = None

    @property
    def leading(self) -> LeaderServices | None:
        held = self._lease_and_services
        return held[1] if held and not held[0].ended else None

    @property
    def role(self) -> Literal["leader", "standby"]:
        return "leader" if self.leading else "standby"

    @property
    def epoch(self) -> int:
        """The newest epoch of the lease that this daemon has seen; 0 before any."""
        return self._seen.epoch

    @property
    def leader(self) -> str | None:
        """The leader's host and process id."""
        seen = self._seen
        return seen.holder.rpartition(":")[0] if seen.is_live else None

    @property
    def store_problem(self) -> str | None:
        return self._database.failure

    @property
    def standby_problem(self) -> str | None:
        if self.leading is not None:
            return None
        seen = self._seen
        is_led = seen.is_live and seen.holder != self._database.holder
        where = f"the leader is {self.leader}" if is_led else "no leader is ready"
        return f"this daemon is a standby, and {where}"

    def current(self) -> LeaderServices:
        if (leader := self.leading) is None:
            problems = self.standby_problem or "this daemon is taking over", self.store_problem
            raise NotLeaderError("; ".join(filter(None, problems)))
        return leader

    def raise_if_failed(self) -> None:
        if self._fatal is not None:
            raise self._fatal

    @contextmanager
    def running(self) -> Iterator[None]:
        """The block begins once the daemon leads, or knows what it is waiting for."""
        stopping = threading.Event()
        thread = threading.Thread(target=self._run, args=(stopping,), name="leadership", daemon=True)
        thread.start()
        try:
            self._role_known.wait()
            self.raise_if_failed()
            yield
        finally:
            stopping.set()
            thread.join(_STOP_TIMEOUT_SECONDS)
            self.worker.close()

    def _run(self, stopping: threading.Event) -> None:
        try:
            while not stopping.is_set():
                self._lead_or_stand_by(stopping)
                self._role_known.set()
                stopping.wait(_TRY_LEASE_EVERY_SECONDS)
        except BaseException as error:
            self._fatal = error
            self._role_known.set()

    def _lead_or_stand_by(self, stopping: threading.Event) -> None:
        self._keep_worker_warm()
        try:
            if (lease := self._stand_by()) is not None:
                self._lead(lease, stopping)
        except StoreError as error:
            if isinstance(error, TransactionError) and error.remedy:
                raise self._database.refusal(error) from None
            self._seen = self._seen._replace(is_live=False)
            self._report(log.error, "waiting for the store", error=str(error))

    def _keep_worker_warm(self) -> None:
        if self.worker.closed:
            self.worker = self._new_worker()
        try:
            self._warm_up(self.worker)
        except (WorkerError, InputError) as error:
            log.error("the solver could not start", error=str(error))

    def _stand_by(self) -> Lease | None:
        if self._identity is not None:
            migrate(self._database, self._identity)
            self._identity = None
        outcome = try_acquire(self._database)
        if isinstance(outcome, Lease):
            self._seen = LeaseHolder(outcome.epoch, self._database.holder, is_live=True)
            return outcome
        self._seen = outcome
        self._plans.follow(Store(self._database))
        self._report(log.info, "standing by", leader=self.leader, epoch=self.epoch)
        return None

    def _lead(self, lease: Lease, stopping: threading.Event) -> None:
        with lease.renewing(), self._start_leading(lease, self.worker) as leader:
            self._lease_and_services = lease, leader
            events = leader.event_log.snapshot.events_applied
            self._report(log.info, "leading", epoch=lease.epoch, events=events)
            self._role_known.set()
            logged = None
            while not (lease.ended or stopping.wait(_POLL_SECONDS)):
                if (problem := self.store_problem) and problem != logged:
                    log.error("the store fails", error=problem)
                logged = problem
            self._lease_and_services, self._seen = None, self._seen._replace(is_live=False)
            if lease.ended:
                self._report(log.warning, "stepping down", epoch=lease.epoch, cause=lease.ended)

    def _report(self, write: Callable[..., object], event: str, **facts: object) -> None:
        """Logs the event, unless it is the same as the last."""
        if (line := f"{event} {facts}") != self._last_reported:
            self._last_reported = line
            write(event, **facts)
