"""Stands by until the lease is free, leads until it is lost, and stands by again."""

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Literal

import structlog

from daemon.planning.worker import Worker, WorkerError
from daemon.plans import Plans
from daemon.store.database import Database
from daemon.store.errors import FailedError, NotLeaderError, StoreError
from daemon.store.identity import Identity
from daemon.store.lease import Holding, Lease, contend
from daemon.store.opening import prepare
from daemon.store.store import Store
from daemon.term import Term
from replanner.errors import InputError

log = structlog.get_logger(__name__)

_CONTEND_EVERY_SECONDS = 0.25
_GLANCE_SECONDS = 0.05
_PATIENCE_SECONDS = 10.0


class Leadership:
    def __init__(
        self,
        database: Database,
        identity: Identity,
        plans: Plans,
        new_worker: Callable[[], Worker],
        new_term: Callable[[Lease, Worker], AbstractContextManager[Term]],
    ) -> None:
        self.worker = new_worker()
        """The solver's. A standby keeps it warm; a term takes it along when it ends."""
        self._fatal: BaseException | None = None
        self._database = database
        self._identity: Identity | None = identity
        self._plans = plans
        self._new_worker = new_worker
        self._new_term = new_term
        self._seen = Holding(0, "", is_live=False)
        self._office: tuple[Lease, Term] | None = None
        self._settled = threading.Event()
        self._last_reported: str | None = None

    @property
    def term(self) -> Term | None:
        office = self._office
        return office[1] if office and not office[0].ended else None

    @property
    def role(self) -> Literal["leader", "standby"]:
        return "leader" if self.term else "standby"

    @property
    def epoch(self) -> int:
        """The newest that this daemon has seen; 0 before any."""
        return self._seen.epoch

    @property
    def leader(self) -> str | None:
        """Its host and process id."""
        seen = self._seen
        return seen.holder.rpartition(":")[0] if seen.is_live else None

    @property
    def store_problem(self) -> str | None:
        return self._database.failure

    @property
    def standby_problem(self) -> str | None:
        if self.term is not None:
            return None
        seen = self._seen
        is_led = seen.is_live and seen.holder != self._database.holder
        where = f"the leader is {self.leader}" if is_led else "no leader is ready"
        return f"this daemon is a standby, and {where}"

    def current(self) -> Term:
        if (term := self.term) is None:
            problems = self.standby_problem or "this daemon is taking over", self.store_problem
            raise NotLeaderError("; ".join(filter(None, problems)))
        return term

    def raise_if_given_up(self) -> None:
        if self._fatal is not None:
            raise self._fatal

    @contextmanager
    def running(self) -> Iterator[None]:
        """The block begins once the daemon leads, or knows what it is waiting for."""
        stopping = threading.Event()
        thread = threading.Thread(target=self._run, args=(stopping,), name="leadership", daemon=True)
        thread.start()
        try:
            self._settled.wait()
            self.raise_if_given_up()
            yield
        finally:
            stopping.set()
            thread.join(_PATIENCE_SECONDS)
            self.worker.close()

    def _run(self, stopping: threading.Event) -> None:
        try:
            while not stopping.is_set():
                self._take_turn(stopping)
                self._settled.set()
                stopping.wait(_CONTEND_EVERY_SECONDS)
        except BaseException as error:
            self._fatal = error
            self._settled.set()

    def _take_turn(self, stopping: threading.Event) -> None:
        self._keep_worker_warm()
        try:
            if (lease := self._stand_by()) is not None:
                self._lead(lease, stopping)
        except StoreError as error:
            if isinstance(error, FailedError) and error.remedy:
                raise self._database.refusal(error) from None
            self._seen = self._seen._replace(is_live=False)
            self._report(log.error, "waiting for the store", error=str(error))

    def _keep_worker_warm(self) -> None:
        if self.worker.closed:
            self.worker = self._new_worker()
        try:
            self.worker.warmed(0)
        except (WorkerError, InputError) as error:
            log.error("the solver could not start", error=str(error))

    def _stand_by(self) -> Lease | None:
        if self._identity is not None:
            prepare(self._database, self._identity)
            self._identity = None
        outcome = contend(self._database)
        if isinstance(outcome, Lease):
            self._seen = Holding(outcome.epoch, self._database.holder, is_live=True)
            return outcome
        self._seen = outcome
        self._plans.follow(Store(self._database))
        self._report(log.info, "standing by", leader=self.leader, epoch=self.epoch)
        return None

    def _lead(self, lease: Lease, stopping: threading.Event) -> None:
        with lease.kept(), self._new_term(lease, self.worker) as term:
            self._office = lease, term
            self._report(log.info, "leading", epoch=lease.epoch, events=term.ledger.snapshot.events_applied)
            self._settled.set()
            logged = None
            while not (lease.ended or stopping.wait(_GLANCE_SECONDS)):
                if (problem := self.store_problem) and problem != logged:
                    log.error("the store fails", error=problem)
                logged = problem
            self._office, self._seen = None, self._seen._replace(is_live=False)
            if lease.ended:
                self._report(log.warning, "stepping down", epoch=lease.epoch, cause=lease.ended)

    def _report(self, write: Callable[..., object], event: str, **facts: object) -> None:
        """Each change is logged once, however long it lasts."""
        if (news := f"{event} {facts}") != self._last_reported:
            self._last_reported = news
            write(event, **facts)
