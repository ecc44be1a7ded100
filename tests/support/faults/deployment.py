"""The processes of one supply base: its daemons, its broker and its database."""

import os
import subprocess
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import httpx
import psutil
import tomli_w

from deploy.kafka.broker import HOST, Broker, free_port
from tests.support.daemon_process import PSVPLAN, eventually
from tests.support.faults.event_generator import BASE_SETTINGS, Json
from tests.support.postgres import PostgresServer

PREFIX = "psv"
LEASE_SECONDS = 3

_SETTINGS: Mapping[str, Json] = {
    # Short rounds, so that a kill is the likelier to land in a commit.
    "planning": {
        "clock": "events",
        "time_limit_seconds": 0.05,
        "overrun_seconds": 2,
        "replan_every_seconds": 1,
        "idle_seconds": 0,
    },
    "twin": {"replications": 5},
    "store": {"lease_seconds": LEASE_SECONDS, "timeout_seconds": 2},
}


class Daemon:
    """`psvplan serve`, which keeps its port when it is killed and started again."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._port = free_port()
        self.url = f"http://{HOST}:{self._port}"
        self._http = httpx.Client(base_url=self.url, timeout=5, trust_env=False)
        self.process: psutil.Popen

    def start(self) -> None:
        variables = {**os.environ, "PSVPLAN_HTTP__PORT": str(self._port)}
        with (self._folder / f"daemon-{self._port}.log").open("ab") as log:
            command = [*PSVPLAN, "serve"]
            self.process = psutil.Popen(command, cwd=self._folder, env=variables, stdout=log, stderr=log)

    def kill(self) -> None:
        """Send SIGKILL to the main process alone. Its workers have to notice."""
        with suppress(psutil.NoSuchProcess):
            self.process.kill()
        self.process.wait()

    def solver(self) -> psutil.Process | None:
        """The solver's worker process: of the two workers, the one with the higher priority."""
        with suppress(psutil.NoSuchProcess):
            workers = [
                child for child in self.process.children() if "spawn_main" in " ".join(child.cmdline())
            ]
            return min(workers, key=psutil.Process.nice, default=None)
        return None

    def get(self, path: str) -> httpx.Response | None:
        if (code := self.process.poll()) is not None:
            raise subprocess.CalledProcessError(code, f"psvplan serve in {self._folder}")
        with suppress(httpx.TransportError):
            return self._http.get(path)
        return None

    def status(self) -> Json:
        """`GET /v1/status`, or an empty dict while the daemon does not answer."""
        answer = self.get("/v1/status")
        return answer.json() if answer and answer.is_success else {}


@dataclass
class Deployment:
    """A leader and a standby on PostgreSQL, or else one daemon with a SQLite file in `disk`."""

    folder: Path
    disk: Path
    postgres: PostgresServer | None

    def __post_init__(self) -> None:
        self.broker, self.broker_is_up = Broker(self.folder, free_port()), False
        self.store_url = self.postgres.new_database() if self.postgres else f"sqlite:///{self.store_file}"
        self.daemons = [Daemon(self.folder) for _ in range(2 if self.postgres else 1)]
        store = _SETTINGS["store"] | {"url": self.store_url}
        kafka = {"bootstrap_servers": self.broker.address, "topic_prefix": PREFIX}
        settings = {**BASE_SETTINGS, **_SETTINGS, "store": store, "kafka": kafka}
        (self.folder / "psvplan.toml").write_text(tomli_w.dumps(settings))
        for daemon in self.daemons:
            daemon.start()

    @property
    def store_file(self) -> Path:
        return self.disk / "psvplan.db"

    def close(self) -> None:
        for daemon in self.daemons:
            daemon.kill()
        self.broker.kill()

    def start_broker(self) -> None:
        self.broker.start()
        self.broker_is_up = True

    def kill_broker(self) -> None:
        self.broker.kill()
        self.broker_is_up = False

    def ready_leader(self) -> Daemon:
        """Wait for a daemon to be ready. The first start may have to compile the solver."""
        return eventually(
            lambda: next((each for each in self.daemons if each.status().get("ready")), None), 600
        )

    def standby(self, leader: Daemon) -> Daemon:
        other = next(daemon for daemon in self.daemons if daemon is not leader)
        eventually(lambda: other.status().get("role") == "standby")
        return other
