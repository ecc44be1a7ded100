"""PostgreSQL: a server that several daemons share. Needs the `postgres` extra."""

import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

from psycopg import errors
from sqlalchemy import Connection, Double, cast, create_engine, extract, func, select, text

from daemon.config import StoreSettings
from daemon.store.postgres_connector import Connector
from replanner.errors import InputError

_STATEMENT_TIMEOUT_FACTOR = 6
"""A statement may take this many times `timeout_seconds`."""
_SCHEMA_LOCK = int.from_bytes(b"psvplan")
# libpq gives a failed login no code. From a server that speaks another language, it is waited out and logged.
_LOGIN_FAILED = re.compile("authentication failed|no password supplied|pg_hba.conf|does not exist")

# Whatever the server's settings, a commit reaches the disk, and no batch waits for its query to be compiled.
_LIMITS = text(
    "SELECT set_config('lock_timeout', :lock, true), set_config('statement_timeout', :statement, true),"
    " set_config('idle_in_transaction_session_timeout', :idle, true),"
    " set_config('synchronous_commit', 'on', true), set_config('jit', 'off', true)"
)
_END_SESSIONS = text(
    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity"
    " WHERE application_name = :application AND usename = session_user AND pid <> pg_backend_pid()"
    " AND pid IN (SELECT pid FROM pg_locks WHERE relation = CAST('lease' AS regclass))"
)


class Postgres:
    is_shared = True
    now = cast(extract("epoch", func.clock_timestamp()), Double)

    def __init__(self, settings: StoreSettings, holder: str) -> None:
        self._statement_seconds = _STATEMENT_TIMEOUT_FACTOR * settings.timeout_seconds
        self._lease_seconds = settings.lease_seconds
        silence_seconds = self._statement_seconds + settings.timeout_seconds
        connector = Connector(settings, _application(holder), silence_seconds)
        self.name = connector.name
        self.engine = create_engine(
            "postgresql+psycopg://",
            creator=connector.connect,
            # The lease must never queue for a connection behind the readers.
            max_overflow=-1,
            pool_pre_ping=True,
        )

    def exclusive(self) -> AbstractContextManager[None]:
        return nullcontext()

    @contextmanager
    def read_only_connection(self) -> Iterator[Connection]:
        with self.engine.connect() as connection:
            self.begin(connection, writes=False, lock_seconds=self._statement_seconds)
            if (encoding := connection.scalar(text("SHOW server_encoding"))) != "UTF8":
                raise InputError(
                    f"store.url: {self.name} is encoded in {encoding}, and names may be in any script: "
                    "use a database made by `createdb --encoding=UTF8 --template=template0`"
                )
            yield connection

    def begin(self, connection: Connection, *, writes: bool, lock_seconds: float) -> None:
        connection.execution_options(isolation_level="READ COMMITTED" if writes else "REPEATABLE READ")
        # The server itself ends a write that was left open, in case no standby has the right to.
        idle_seconds = self._lease_seconds if writes else 0
        limits = {"lock": lock_seconds, "statement": self._statement_seconds, "idle": idle_seconds}
        connection.execute(_LIMITS, {name: f"{round(1000 * limit)}ms" for name, limit in limits.items()})

    def lock_schema(self, connection: Connection) -> None:
        connection.execute(select(func.pg_advisory_xact_lock(_SCHEMA_LOCK)))

    def end_sessions_of(self, connection: Connection, holder: str) -> None:
        """End the holder's sessions. No timeout frees the locks of one that was paused in mid-statement."""
        connection.execute(_END_SESSIONS, {"application": _application(holder)})

    def remedy(self, error: BaseException | None) -> str | None:
        match error:
            case errors.DataCorrupted() | errors.IndexCorrupted():
                return "restore it from a backup"
            case errors.InsufficientPrivilege() | errors.InvalidSchemaName():
                return "the daemon's user must own the database, or a schema on its search_path"
            case errors.OperationalError(sqlstate=None) if _LOGIN_FAILED.search(str(error)):
                return "check its user and database, and store.password"
        return None


def _application(holder: str) -> str:
    return f"psvplan {holder}"
