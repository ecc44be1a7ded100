"""One round: a seeded sequence of faults on one deployment, and then the verifier's result."""

import json
import random
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from tests.support.daemon_process import eventually
from tests.support.faults import kafka_faults, process_faults, store_faults
from tests.support.faults.context import Fault, FaultContext
from tests.support.faults.deployment import PREFIX, Deployment
from tests.support.faults.event_generator import EventGenerator, Json
from tests.support.faults.event_sender import EventSender
from tests.support.faults.traffic import Traffic

KAFKA_FAULTS = (
    kafka_faults.broker_killed,
    kafka_faults.partitions_added,
    kafka_faults.retention_removes_unread_events,
    kafka_faults.input_topic_made_anew,
    kafka_faults.assignments_topic_made_anew,
)
WORKER_FAULTS = (process_faults.worker_killed, process_faults.worker_hangs)
SQLITE_FAULTS = (store_faults.disk_full, store_faults.database_locked)
POSTGRES_FAULTS = (
    store_faults.database_locked,
    store_faults.database_stopped,
    process_faults.leader_paused_past_its_lease,
)

_KILLS_WHILE_STARTING_SHARE = 1 / 3
_VERIFY_TIMEOUT_SECONDS = 60
_ROOT = Path(__file__).parents[3]


class RoundResult(NamedTuple):
    injected: Counter[str]
    """How often each fault was injected."""
    examined: dict[str, int]
    violations: dict[str, list[str]]
    """The violations of each invariant, which are empty if it held."""


def schedule(kills: int, others: Sequence[Fault], rng: random.Random) -> list[Fault]:
    """The faults in a random order. A kill while starting follows another kill, which causes the start."""
    while_starting = int(kills * _KILLS_WHILE_STARTING_SHARE)
    streaks: list[list[Fault]] = [[process_faults.killed_at_work] for _ in range(kills - while_starting)]
    for _ in range(while_starting):
        rng.choice(streaks).append(process_faults.killed_while_starting)
    streaks += ([fault] for fault in others)
    rng.shuffle(streaks)
    return [kafka_faults.broker_absent_at_start, *(fault for streak in streaks for fault in streak)]


def run_round(
    deployment: Deployment, kills: int, others: Sequence[Fault], seed: int, fills_disk: bool = False
) -> RoundResult:
    with closing(EventSender(deployment)) as sender:
        context = FaultContext(
            deployment, Traffic(EventGenerator(seed), sender, seed), random.Random(seed), fills_disk
        )
        faults, began = schedule(kills, others, context.rng), time.monotonic()
        with context.traffic.flowing():
            for number, fault in enumerate(faults, 1):
                print(
                    f"{time.monotonic() - began:5.0f} s {number}/{len(faults)} {_name(fault)}",
                    file=sys.stderr,
                )
                fault(context)
        deployment.ready_leader()
        with context.traffic.paused():
            sender.publish_log()
        return RoundResult(Counter(map(_name, faults)), **_verify(context))


def _verify(context: FaultContext) -> Json:
    """Run the verifier until it finds nothing or time is up, since the last messages may be on their way."""
    with suppress(TimeoutError):
        context.caught_up_leader()
    verdicts: list[Json] = []

    def is_clean() -> bool:
        arguments = [context.deployment.broker.address, PREFIX, context.deployment.ready_leader().url]
        command = [sys.executable, "-m", "tests.support.verifier", *arguments]
        verifier = subprocess.run(command, cwd=_ROOT, stdout=subprocess.PIPE)
        if verifier.stdout:
            verdicts.append(json.loads(verifier.stdout))
        return verifier.returncode == 0

    if not is_clean():
        with suppress(TimeoutError):
            eventually(is_clean, _VERIFY_TIMEOUT_SECONDS)
    if not verdicts:
        raise RuntimeError("the verifier could not gather its evidence")
    return verdicts[-1]


def _name(fault: Fault) -> str:
    return fault.__name__.replace("_", " ")
