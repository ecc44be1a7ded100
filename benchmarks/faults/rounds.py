"""One round: a seeded order of faults on one site, and then the verifier's verdict."""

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

from benchmarks.daemon_process import eventually
from benchmarks.faults import of_kafka, of_processes, of_store
from benchmarks.faults.courier import Courier
from benchmarks.faults.scene import Fault, Scene
from benchmarks.faults.site import PREFIX, Site
from benchmarks.faults.story import Json, Story
from benchmarks.faults.traffic import Traffic

KAFKA_FAULTS = (
    of_kafka.broker_killed,
    of_kafka.partitions_added,
    of_kafka.retention_removes_unread_events,
    of_kafka.input_topic_made_anew,
    of_kafka.assignments_topic_made_anew,
)
WORKER_FAULTS = (of_processes.worker_killed, of_processes.worker_hangs)
SQLITE_FAULTS = (of_store.disk_full, of_store.database_locked)
POSTGRES_FAULTS = (
    of_store.database_locked,
    of_store.database_stopped,
    of_processes.leader_paused_past_its_lease,
)

_KILLS_WHILE_STARTING_SHARE = 1 / 3
_SETTLING_SECONDS = 60
_ROOT = Path(__file__).parents[2]


class Outcome(NamedTuple):
    struck: Counter[str]
    """How often each fault did."""
    examined: dict[str, int]
    violations: dict[str, list[str]]
    """By invariant, those that held included."""


def schedule(kills: int, others: Sequence[Fault], rng: random.Random) -> list[Fault]:
    """A kill while starting comes straight after another kill, for only then is a daemon starting."""
    while_starting = int(kills * _KILLS_WHILE_STARTING_SHARE)
    streaks: list[list[Fault]] = [[of_processes.killed_at_work] for _ in range(kills - while_starting)]
    for _ in range(while_starting):
        rng.choice(streaks).append(of_processes.killed_while_starting)
    streaks += ([fault] for fault in others)
    rng.shuffle(streaks)
    return [of_kafka.broker_absent_at_start, *(fault for streak in streaks for fault in streak)]


def play(site: Site, kills: int, others: Sequence[Fault], seed: int, fills_disk: bool = False) -> Outcome:
    with closing(Courier(site)) as courier:
        scene = Scene(site, Traffic(Story(seed), courier, seed), random.Random(seed), fills_disk)
        faults, began = schedule(kills, others, scene.rng), time.monotonic()
        with scene.traffic.flowing():
            for number, fault in enumerate(faults, 1):
                print(
                    f"{time.monotonic() - began:5.0f} s {number}/{len(faults)} {_name(fault)}",
                    file=sys.stderr,
                )
                fault(scene)
        site.ready_leader()
        with scene.traffic.held():
            courier.testify()
        return Outcome(Counter(map(_name, faults)), **_verdict(scene))


def _verdict(scene: Scene) -> Json:
    """The last messages may be on their way, so a violation has to persist. None of the past can clear."""
    with suppress(TimeoutError):
        scene.settled_leader()
    verdicts: list[Json] = []

    def is_clean() -> bool:
        arguments = [scene.site.broker.address, PREFIX, scene.site.ready_leader().url]
        command = [sys.executable, "-m", "benchmarks.verifier", *arguments]
        verifier = subprocess.run(command, cwd=_ROOT, stdout=subprocess.PIPE)
        if verifier.stdout:
            verdicts.append(json.loads(verifier.stdout))
        return verifier.returncode == 0

    if not is_clean():
        with suppress(TimeoutError):
            eventually(is_clean, _SETTLING_SECONDS)
    if not verdicts:
        raise RuntimeError("the verifier could not gather its evidence")
    return verdicts[-1]


def _name(fault: Fault) -> str:
    return fault.__name__.replace("_", " ")
