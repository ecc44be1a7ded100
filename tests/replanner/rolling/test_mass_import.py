"""A problem sent as events is the same problem, however the events are batched."""

import json
import random
import subprocess
import sys
from dataclasses import replace

import pytest

from replanner import read
from replanner.events import TOPICS, encode
from replanner.events.decoding import decode
from replanner.reports.live.document import daemon_document
from replanner.rolling.policy import RollingPolicy
from replanner.rolling.replan import finish_round, prepare_round
from replanner.settings import Settings
from replanner.tables.facts.from_problem import events_of, settings_of
from replanner.tables.svpp.generator import generate
from tests.replanner.rolling.desk import START, fifo, moment

PROBLEM = generate(installations=20, vessels=6, products=2, seed=3)
EVENTS = events_of(PROBLEM, START)
ORDERS = [event for event in EVENTS if event.order]


def policy_for(problem, freeze_hours=48):
    settings = settings_of(problem)
    settings["planning"]["freeze_hours"] = freeze_hours
    return RollingPolicy(Settings(**settings))


def send(policy, events, now=START):
    for event in events:
        policy.apply(decode(encode(event).encode(), policy.settings, START))
    return policy.replan(now, fifo)


def like(events, suffix):
    return [
        e._replace(id=e.id + suffix, data=e.data.model_copy(update={"order": e.order + suffix}))
        for e in events
    ]


def is_free(prepared):
    return not prepared.problem.required and "change" not in prepared.problem.surcharges


def test_the_events_give_the_problem_back():
    policy = policy_for(PROBLEM)
    send(policy, EVENTS)
    assert replace(policy.prepared.problem, surcharges={}) == PROBLEM


@pytest.mark.parametrize("last", ["orders", "vessels", "berths", None])
@pytest.mark.parametrize("size", [20, 100])
def test_a_plan_made_from_part_of_a_load_is_neither_frozen_nor_priced(last, size):
    events = random.Random(size).sample(EVENTS, len(EVENTS))
    events.sort(key=lambda event: TOPICS[event.type] == last)
    policy = policy_for(PROBLEM)
    head, tail = events[: -4 if last in ("vessels", "berths") else -size], events[-size:]
    for start in range(0, len(head), size):
        send(policy, head[start : start + size])
    assert policy.published.allocation
    send(policy, tail)
    assert is_free(policy.prepared)


def test_a_load_that_overtakes_a_solve_is_still_new_to_the_next():
    policy = policy_for(PROBLEM)
    send(policy, EVENTS[:60])
    solved = policy.prepared
    for event in EVENTS:
        policy.apply(event)
    latest = prepare_round(policy.state, policy.settings, policy.published, START)
    policy.published = finish_round(solved.fallback, solved, latest, prompted=True).published
    send(policy, [])
    assert is_free(policy.prepared)


@pytest.mark.parametrize(("count", "hour"), [(1, 0), (10, 0), (60, 0.1)])
def test_orders_after_the_load_meet_the_freeze_and_the_price(count, hour):
    policy = policy_for(PROBLEM)
    send(policy, EVENTS)
    send(policy, like(ORDERS[:count], "+"), moment(hour))
    assert policy.prepared.problem.required
    assert "change" in policy.prepared.problem.surcharges


def test_a_load_that_replaces_the_backlog_lifts_the_price_but_not_an_older_freeze():
    policy = policy_for(PROBLEM)
    first = send(policy, EVENTS).allocation
    frozen = {trip: own for trip, own in first.items() if PROBLEM.trips[trip].opens <= 48}
    for batch in (like(ORDERS, "+") + like(ORDERS, "*"), like(ORDERS[:90], "/")):
        send(policy, batch, moment(0.1))
        assert "change" not in policy.prepared.problem.surcharges
        assert policy.prepared.problem.required == frozen != {}


def test_the_checker_accepts_the_plan_for_an_instance_with_a_negative_leg(svpp_dir):
    folder = svpp_dir / "instances" / "K21-C120-V19-P2"
    problem = read(folder)
    policy = policy_for(problem, freeze_hours=6)
    plan = send(policy, events_of(problem, START))
    document = json.dumps(daemon_document(policy.prepared, plan, events_applied=0))
    command = [sys.executable, svpp_dir / "check_plan.py", folder, "-"]
    checked = subprocess.run(command, input=document, capture_output=True, text=True, check=True)
    assert float(checked.stdout) == pytest.approx(plan.cost, abs=0.01)
