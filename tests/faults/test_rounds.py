"""Short seeded rounds of the fault rig, which between them have every fault once."""

import random
from collections import Counter
from contextlib import closing

from benchmarks.faults import of_processes
from benchmarks.faults.rounds import (
    KAFKA_FAULTS,
    POSTGRES_FAULTS,
    SQLITE_FAULTS,
    WORKER_FAULTS,
    play,
    schedule,
)
from benchmarks.faults.site import Site


def assert_sound(outcome):
    assert {invariant: found for invariant, found in outcome.violations.items() if found} == {}
    assert min(outcome.examined.values()) > 0


def test_one_daemon_on_sqlite(java, tmp_path):
    with closing(Site(tmp_path, tmp_path, None)) as site:
        assert_sound(play(site, 3, (*KAFKA_FAULTS, *WORKER_FAULTS, *SQLITE_FAULTS), seed=1))


def test_a_leader_and_a_standby_on_postgresql(java, postgres, tmp_path):
    with closing(Site(tmp_path, tmp_path, postgres)) as site:
        assert_sound(play(site, 1, POSTGRES_FAULTS, seed=1))


def test_a_schedule_has_as_many_kills_as_were_asked_for():
    counts = Counter(schedule(200, KAFKA_FAULTS, random.Random(0)))
    assert (counts[of_processes.killed_at_work], counts[of_processes.killed_while_starting]) == (134, 66)
    assert all(counts[fault] == 1 for fault in KAFKA_FAULTS)
