"""Faults of the daemon and its workers."""

import time

import psutil

from tests.support.daemon_process import eventually, paused
from tests.support.faults.context import FaultContext
from tests.support.faults.deployment import Daemon

_LONGEST_WORK_SECONDS = 1.0
_START_UP_SECONDS = 3.0


def killed_at_work(context: FaultContext) -> None:
    """Kill the leader at a random time after it is ready, while events are flowing."""
    leader = context.deployment.ready_leader()
    time.sleep(context.rng.uniform(0, _LONGEST_WORK_SECONDS))
    _kill_and_start(leader)


def killed_while_starting(context: FaultContext) -> None:
    """Kill the newest daemon at a random point of its imports, loading or catching up."""
    newest = max(context.deployment.daemons, key=lambda daemon: daemon.process.create_time())
    time.sleep(context.rng.uniform(0, _START_UP_SECONDS))
    _kill_and_start(newest)


def worker_killed(context: FaultContext) -> None:
    leader = context.deployment.ready_leader()
    time.sleep(context.rng.uniform(0, _LONGEST_WORK_SECONDS))
    (worker := eventually(leader.solver)).kill()
    eventually(lambda: leader.solver() not in (None, worker))


def worker_hangs(context: FaultContext) -> None:
    leader = context.deployment.ready_leader()
    with paused(worker := eventually(leader.solver)):
        eventually(lambda: not worker.is_running())


def leader_paused_past_its_lease(context: FaultContext) -> None:
    leader = context.deployment.ready_leader()
    standby = context.deployment.standby(leader)
    time.sleep(context.rng.uniform(0, _LONGEST_WORK_SECONDS))
    with paused(leader.process):
        version = eventually(lambda: (status := standby.status()).get("ready") and status["version"])
        eventually(lambda: standby.status().get("version", 0) > version)
    eventually(lambda: leader.status().get("role") == "standby" or not standby.status().get("ready"))


def _kill_and_start(daemon: Daemon) -> None:
    workers = daemon.process.children(recursive=True)
    daemon.kill()
    daemon.start()
    eventually(lambda: not any(map(_is_alive, workers)))


def _is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
