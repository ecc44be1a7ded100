"""The Compose stack with no container engine: its own commands and files, run as local processes.

Each service gets a folder that stands for its root, and each port becomes a free one on 127.0.0.1.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path

from deploy.kafka.broker import free_port
from deploy.kafka.jars import java_command
from tests.deploy.files import DEPLOY, image, read_yaml
from tests.support.daemon_process import eventually

_PATH = re.compile(r"(?<![\w./])/(?=(etc|prometheus|run|twin|var)\b)")
_ADDRESS = re.compile(r"(?:kafka|psvplan|127\.0\.0\.1)?:(8080|9090|9092|9093|19092)\b")


class LocalStack:
    def __init__(self, folder, programs=Path(sys.executable).parent, user=None, **variables):
        """psvplan comes from the folder `programs`, and runs as `user` with further `variables`."""
        self.folder, self.programs, self.user, self.variables = folder, programs, user, variables
        self.services = read_yaml("compose.yaml")["services"]
        self.ports = {port: free_port() for port in (8080, 9090, 9092, 9093, 19092)}
        self.processes = {}
        shutil.copy(DEPLOY / "make-secrets.sh", folder)
        subprocess.run([folder / "make-secrets.sh"], check=True, capture_output=True)
        for name in self.services:
            self._mount(name)

    def url(self, port):
        return f"http://127.0.0.1:{self.ports[port]}"

    def secret(self, name):
        return (self.folder / "secrets" / name).read_text()

    @contextmanager
    def up(self, feed_options=()):
        """All but Grafana, in the order of `depends_on`. Leaving is `down`, which keeps the volumes."""
        with ExitStack() as stack:
            stack.enter_context(self._kafka())
            stack.enter_context(self._running("prometheus", self._command("prometheus", ["prometheus"])))
            with self._psvplan("configure") as configure:
                assert configure.wait(120) == 0, self.log("configure")
            stack.enter_context(self._psvplan("psvplan"))
            self.wait_for(self._is_healthy)
            stack.enter_context(self._psvplan("feed", *feed_options))
            yield

    def wait_for(self, look):
        def look_while_all_run():
            for name, process in self.processes.items():
                assert process.poll() is None, self.log(name)
            return look()

        return eventually(look_while_all_run, timeout_seconds=600)

    def log(self, name):
        return (self.folder / f"{name}.log").read_text()[-3000:]

    def _is_healthy(self):
        _, program, *arguments = self.services["psvplan"]["healthcheck"]["test"]
        command = [self.programs / program, *(self._local("psvplan", word) for word in arguments)]
        return subprocess.run(command, env={}, capture_output=True).returncode == 0

    def _kafka(self):
        """The image's entry point turns the variables into properties with this same class."""
        defaults, final = (self.folder / "kafka" / name for name in ("defaults", "final"))
        for folder in (defaults, final):
            folder.mkdir(exist_ok=True)
        for name in ("server.properties", "log4j2.yaml", "tools-log4j2.yaml"):
            (defaults / name).touch()
        folders = {"default": defaults, "mounted": defaults, "final": final}
        options = [f"--{kind}-configs-dir={folder}" for kind, folder in folders.items()]
        setup = java_command("kafka.docker.KafkaDockerWrapper", "setup", *options)
        with self._running("kafka", setup) as formatting:
            assert formatting.wait(120) == 0 or "already formatted" in self.log("kafka"), self.log("kafka")
        return self._running("kafka", java_command("kafka.Kafka", f"{final}/server.properties", heap_mb=384))

    def _psvplan(self, name, *options):
        built = image()
        command = [*self._command(name, json.loads(built["ENTRYPOINT"])), *options]
        variables = dict(pair.split("=") for pair in built["ENV"].split()) | {
            "PATH": f"{self.programs}:{os.defpath}",
            "HOME": built["WORKDIR"],
            "PSVPLAN_HTTP__HOST": "127.0.0.1",
            "PSVPLAN_HTTP__PORT": str(self.ports[8080]),
        }
        folder = self._local(name, built["WORKDIR"])
        return self._running(name, command, variables | self.variables, cwd=folder, user=self.user)

    def _command(self, name, images_entry_point):
        service = self.services[name]
        words = [*service.get("entrypoint", images_entry_point), *service["command"]]
        return [self._local(name, word) for word in words]

    @contextmanager
    def _running(self, name, command, variables=None, **how):
        variables = (variables or {"PATH": os.environ["PATH"]}) | self.services[name].get("environment", {})
        local = {key: text if key == "PATH" else self._local(name, text) for key, text in variables.items()}
        with (self.folder / f"{name}.log").open("w") as log:
            process = subprocess.Popen(command, env=local, stdout=log, stderr=log, **how)
        self.processes[name] = process
        try:
            yield process
        finally:
            process.terminate()
            try:
                self.processes.pop(name).wait(120)
            finally:
                process.kill()

    def _local(self, name, text):
        text = _ADDRESS.sub(lambda match: f"127.0.0.1:{self.ports[int(match[1])]}", text)
        return _PATH.sub(f"{self.folder / name}/", text)

    def _mount(self, name):
        service = self.services[name]
        secrets = [f"secrets/{secret}:/run/secrets/{secret}" for secret in service.get("secrets", ())]
        for source, target, *_ in (mount.split(":") for mount in [*service.get("volumes", ()), *secrets]):
            place = self.folder / name / target.lstrip("/")
            place.parent.mkdir(parents=True, exist_ok=True)
            if source.startswith("secrets/"):
                shutil.copy(self.folder / source, place)
            elif source.startswith("./"):
                self._copy_as_local(name, DEPLOY / source, place)
            else:
                place.symlink_to(self._volume(source))

    def _volume(self, name):
        (folder := self.folder / "volumes" / name).mkdir(parents=True, exist_ok=True)
        if self.user:
            shutil.chown(folder, self.user)
        return folder

    def _copy_as_local(self, name, source, place):
        place.mkdir()
        for file in source.iterdir():
            text = re.sub(r"(scrape_interval:) \w+", r"\1 1s", file.read_text())
            (place / file.name).write_text(self._local(name, text))
