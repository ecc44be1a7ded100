"""Short seeded rounds of the fault rig, which between them have every fault once."""

import random
from collections import Counter
from contextlib import closing

from tests.support.faults import process_faults
from tests.support.faults.deployment import Deployment
from tests.support.faults.rounds import (
    KAFKA_FAULTS,
    POSTGRES_FAULTS,
    SQLITE_FAULTS,
    WORKER_FAULTS,
    run_round,
    schedule,
)


def assert_no_violations(result):
    assert {invariant: found for invariant, found in result.violations.items() if found} == {}
    assert min(result.examined.values()) > 0


def test_one_daemon_on_sqlite(java, tmp_path):
    with closing(Deployment(tmp_path, tmp_path, None)) as deployment:
        assert_no_violations(
            run_round(deployment, 3, (*KAFKA_FAULTS, *WORKER_FAULTS, *SQLITE_FAULTS), seed=1)
        )


def test_a_leader_and_a_standby_on_postgresql(java, postgres, tmp_path):
    with closing(Deployment(tmp_path, tmp_path, postgres)) as deployment:
        assert_no_violations(run_round(deployment, 1, POSTGRES_FAULTS, seed=1))


def test_a_schedule_has_as_many_kills_as_were_asked_for():
    counts = Counter(schedule(200, KAFKA_FAULTS, random.Random(0)))
    assert (counts[process_faults.killed_at_work], counts[process_faults.killed_while_starting]) == (134, 66)
    assert all(counts[fault] == 1 for fault in KAFKA_FAULTS)
