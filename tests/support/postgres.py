"""A throwaway PostgreSQL server on 127.0.0.1, for the tests and the benchmarks."""

import os
import shutil
import signal
import subprocess
import tempfile
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

import psutil
import psycopg
from psycopg import pq

from deploy.kafka.broker import HOST, free_port
from tests.support.daemon_process import eventually

# The server refuses to run as root.
_ACCOUNT: dict[str, Any] = {"user": "postgres", "group": "postgres"} if os.geteuid() == 0 else {}

# The usual user needs no password and owns its databases, but is no superuser. Any other needs one.
_ACCESS = f"host all postgres,psvplan {HOST}/32 trust\nhost all all {HOST}/32 scram-sha-256\n"


def programs_folder() -> Path | None:
    """The folder of PostgreSQL's server programs, which Debian keeps off the PATH."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    return Path(found).resolve().parent if found else None


class PostgresServer:
    """A server that keeps its data and its port when it is killed and started again."""

    def __init__(self) -> None:
        if (programs := programs_folder()) is None:
            raise RuntimeError("install PostgreSQL: apt install postgresql")
        self.programs = programs
        self.port = free_port()
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        self._folder = Path(tempfile.mkdtemp(prefix="psvplan-postgres-"))
        if _ACCOUNT:
            shutil.chown(self._folder, **_ACCOUNT)
        options = ["--username=postgres", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync"]
        initdb = [str(self.programs / "initdb"), *options, "data"]
        subprocess.run(initdb, cwd=self._folder, check=True, stdout=subprocess.DEVNULL, **_ACCOUNT)
        (self._folder / "data" / "pg_hba.conf").write_text(_ACCESS)
        self.start()
        self.administer("CREATE ROLE psvplan LOGIN")
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()
        shutil.rmtree(self._folder)

    def start(self) -> None:
        """Start the server, and wait until it takes connections."""
        command = [str(self.programs / "postgres"), "-D", "data", "-h", HOST, "-p", str(self.port), "-k", ""]
        log_file = self._folder / "postgres.log"
        with log_file.open("ab") as log:
            self._process = process = subprocess.Popen(command, cwd=self._folder, stderr=log, **_ACCOUNT)

        def answers() -> bool:
            if process.poll() is not None:
                raise RuntimeError(f"PostgreSQL did not start:\n{log_file.read_text()}")
            return pq.PGconn.ping(self.url("postgres", "postgres").encode()) == pq.Ping.OK

        eventually(answers)

    def kill(self) -> None:
        """Stop the server as in a crash: no checkpoint is made, and the next start recovers from the log."""
        if self._process is not None:
            self._process.send_signal(signal.SIGQUIT)
            self._process.wait()
            self._process = None

    def signal_all(self, number: signal.Signals) -> None:
        """Signal every server process. With SIGSTOP it holds its connections open and never answers."""
        if self._process is not None:
            self._process.send_signal(number)
            for child in psutil.Process(self._process.pid).children():
                with suppress(psutil.NoSuchProcess):
                    child.send_signal(number)

    def url(self, database: str, user: str = "psvplan") -> str:
        return f"postgresql://{user}@{HOST}:{self.port}/{database}"

    def new_database(self, owner: str = "psvplan", encoding: str = "UTF8") -> str:
        """Create an empty database, and return its URL."""
        name = f"base_{uuid.uuid4().hex[:12]}"
        self.administer(f"CREATE DATABASE {name} OWNER {owner} ENCODING {encoding} TEMPLATE template0")
        return self.url(name, owner)

    def administer(self, statement: str) -> None:
        with psycopg.connect(self.url("postgres", "postgres"), autocommit=True) as connection:
            connection.execute(statement.encode())
