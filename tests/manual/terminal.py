"""A shell into which commands are typed one by one, with the patience of a person at the keyboard."""

import os
import re
import select
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import httpx
import psutil

from tests.support.daemon_process import eventually

_TIMEOUT_SECONDS = 400
_ENDLESS = re.compile(
    r"(\w+=\S* +)*(psvplan (serve|(demo|feed)(?!.*--(days|write-config)))|python \S*consumer\.py)"
    r"(?!.*(&|--help)).*",
    re.DOTALL,
)
# A command that has sent events to Kafka ends before the daemon has read them.
_KAFKA_SECONDS = 0.7


class Terminal:
    def __init__(self, folder, transcript, variables):
        self._transcript = transcript
        typed, self._keys = os.pipe()
        self._prompts, prompting = os.pipe()
        self._prompt = f"echo >&{prompting}"
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("PSVPLAN_")}
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        with transcript.open("ab") as screen:
            self._shell = subprocess.Popen(
                ["bash", "-euo", "pipefail", f"/dev/fd/{typed}"],
                cwd=folder,
                env=inherited | {"PATH": path, "no_proxy": "127.0.0.1,localhost"} | variables,
                stdin=subprocess.DEVNULL,
                stdout=screen,
                stderr=screen,
                pass_fds=(typed, prompting),
                start_new_session=True,
            )
        os.close(typed)
        os.close(prompting)

    def close(self):
        with suppress(ProcessLookupError):
            os.killpg(self._shell.pid, signal.SIGKILL)
        self._shell.wait()
        os.close(self._keys)
        os.close(self._prompts)

    def run(self, command):
        """A command that would never end goes to the background, as if to another terminal."""
        with self._transcript.open("a") as screen:
            print(f"\n$ {command}", file=screen)
        if _ENDLESS.fullmatch(command):
            command += " &"
        before = self._daemons()
        os.write(self._keys, f"{command}\n{self._prompt}\n".encode())
        eventually(self._prompted, _TIMEOUT_SECONDS)
        if command.endswith("&") and re.search(r"psvplan (serve|demo)", command):
            eventually(lambda: self._started(before), _TIMEOUT_SECONDS)
        if re.search(r"psvplan send|produce", command):
            time.sleep(_KAFKA_SECONDS)
        for daemon in self._daemons():
            eventually(lambda daemon=daemon: _has_caught_up(daemon), _TIMEOUT_SECONDS)

    def wait_for(self, text):
        with suppress(TimeoutError):
            eventually(lambda: text in self.screen(), 60)
        assert text in self.screen(), f"{text!r} was never shown:\n{self.screen()[-3000:]}"

    def screen(self):
        return self._transcript.read_text(errors="replace")

    def _prompted(self):
        assert self._shell.poll() is None, f"the last command failed:\n{self.screen()[-3000:]}"
        return select.select([self._prompts], [], [], 0.05)[0] and os.read(self._prompts, 1)

    def _started(self, before):
        newcomers = set(psutil.Process(self._shell.pid).children()) - before
        assert newcomers, f"the daemon has ended:\n{self.screen()[-3000:]}"
        return self._daemons() - before

    def _daemons(self):
        return {child for child in psutil.Process(self._shell.pid).children() if _port_of(child)}


def _port_of(process):
    with suppress(psutil.Error):
        if {"serve", "demo"} & set(process.cmdline()):
            return next(
                (each.laddr.port for each in process.net_connections() if each.status == "LISTEN"), None
            )
    return None


def _has_caught_up(daemon):
    """One that has been told to stop, is paused or stands by has nothing to catch up with."""
    with suppress(psutil.Error, httpx.TransportError):
        if (port := _port_of(daemon)) is None or daemon.status() == psutil.STATUS_STOPPED:
            return True
        with httpx.Client(
            base_url=f"http://127.0.0.1:{port}", timeout=60, trust_env=False, verify=False
        ) as client:
            readiness = client.get("/readyz")
            if not readiness.is_success:
                return "standby" in readiness.text
            status = client.get("/v1/status", headers=_credentials(daemon)).json()
        return bool(status["version"]) if "demo" in daemon.cmdline() else not status.get("pending_events")
    return False


def _credentials(daemon):
    for name, value in daemon.environ().items():
        if re.fullmatch(r"PSVPLAN_HTTP__\w+_TOKEN(_FILE)?", name):
            token = Path(daemon.cwd(), value).read_text().strip() if name.endswith("_FILE") else value
            return {"authorization": f"Bearer {token}"}
    return {}
