"""One KRaft node, with every listener on 127.0.0.1."""

import base64
import socket
import subprocess
import time
import uuid
from collections.abc import Mapping
from pathlib import Path
from typing import Self

from deploy.kafka.jars import KafkaUnavailableError, java_command

HOST = "127.0.0.1"
START_TIMEOUT_SECONDS = 180


def free_port() -> int:
    with socket.create_server((HOST, 0)) as listener:
        return int(listener.getsockname()[1])


class Broker:
    """A broker with its data in `folder`, so that it keeps its topics when stopped and started again."""

    def __init__(self, folder: Path, port: int, overrides: Mapping[str, object] | None = None) -> None:
        """`overrides` are broker properties. Listeners named there come beside the usual ones."""
        self.folder = folder
        self.port = port
        self.address = f"{HOST}:{port}"
        self._controller = f"{HOST}:{free_port()}"
        self._overrides = dict(overrides or {})
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()

    def start(self) -> None:
        """Start the broker, and wait until it takes connections."""
        self._require_free_port()
        properties = self.folder / "server.properties"
        if not properties.exists():
            properties.write_text("".join(f"{key}={value}\n" for key, value in self._settings().items()))
            self._format(properties)
        with (self.folder / "kafka.log").open("ab") as log:
            command = java_command("kafka.Kafka", str(properties), heap_mb=384)
            self._process = subprocess.Popen(command, stdout=log, stderr=log)
        try:
            self._await_listener(self._process)
        except BaseException:
            self.kill()
            raise

    def wait(self) -> None:
        """Block while the broker runs. Raises if it stops, which it is not meant to do by itself."""
        if self._process is not None:
            self._process.wait()
        raise KafkaUnavailableError(f"Kafka stopped:\n{self._log_tail()}")

    def kill(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.wait()
            self._process = None

    def _settings(self) -> dict[str, object]:
        listeners = ",".join(
            map(str, filter(None, [f"PLAINTEXT://{self.address}", self._overrides.get("listeners")]))
        )
        return {
            "process.roles": "broker,controller",
            "node.id": 1,
            "controller.listener.names": "CONTROLLER",
            "controller.quorum.voters": f"1@{self._controller}",
            "log.dirs": (self.folder / "data").as_posix(),
            "log.cleaner.dedupe.buffer.size": 8 << 20,
            "group.initial.rebalance.delay.ms": 0,
            "offsets.topic.num.partitions": 1,
            "offsets.topic.replication.factor": 1,
            "transaction.state.log.num.partitions": 1,
            "transaction.state.log.replication.factor": 1,
            "transaction.state.log.min.isr": 1,
            **self._overrides,
            "listeners": f"{listeners},CONTROLLER://{self._controller}",
            "advertised.listeners": listeners,
        }

    def _format(self, properties: Path) -> None:
        cluster = base64.urlsafe_b64encode(uuid.uuid4().bytes).decode().rstrip("=")
        arguments = ["format", f"--cluster-id={cluster}", f"--config={properties}"]
        tool = subprocess.run(java_command("kafka.tools.StorageTool", *arguments), capture_output=True)
        if tool.returncode:
            output = (tool.stdout + tool.stderr).decode(errors="replace")
            raise KafkaUnavailableError(f"Kafka could not format its storage:\n{output}")

    def _require_free_port(self) -> None:
        try:
            socket.create_server((HOST, self.port)).close()
        except OSError:
            raise KafkaUnavailableError(f"{self.address} is in use: set KAFKA_PORT to another") from None

    def _await_listener(self, process: subprocess.Popen[bytes]) -> None:
        deadline = time.monotonic() + START_TIMEOUT_SECONDS
        while process.poll() is None and time.monotonic() < deadline:
            try:
                socket.create_connection((HOST, self.port), timeout=1).close()
            except OSError:
                time.sleep(0.1)
            else:
                return
        raise KafkaUnavailableError(f"Kafka did not start:\n{self._log_tail()}")

    def _log_tail(self) -> str:
        return (self.folder / "kafka.log").read_text(errors="replace")[-3000:]
