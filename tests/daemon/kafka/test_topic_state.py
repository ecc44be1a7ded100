"""Whatever else reaches the output topics, publishing again once brings both kinds of reader to the plan."""

import json
import random

import pytest

from daemon.kafka.topic_state import TopicState
from daemon.store.records import Message, PlanRecord

TRIPS = ["T1", "T2", "T3", "T4"]


def messages(version, assignments, trips):
    """Those of one plan, which sends or withdraws these trips."""
    plan = plan_record(version, assignments).document
    sent = [Message("assignments", trip, assignments.get(trip), version) for trip in trips]
    return [*sent, Message("plans", "plan", plan, version)]


def plan_record(version, assignments):
    return PlanRecord(version, 0, json.dumps({"version": version, "trips": assignments}))


def history(rng, count):
    topic, assignments = [], {}
    for version in range(1, count + 1):
        before = assignments
        assignments = {trip: json.dumps([trip, rng.randrange(3)]) for trip in TRIPS if rng.random() < 0.7}
        topic += messages(version, assignments, [t for t in TRIPS if before.get(t) != assignments.get(t)])
    return topic, assignments


def state_of(topic):
    state = TopicState()
    for message in topic:
        state.apply(message)
    return state


def values_read(topic, drops_stale):
    held = {}
    for message in topic:
        if not (drops_stale and message.key in held and message.version <= held[message.key].version):
            held[message.key] = message
    return {key: message.value for key, message in held.items() if message.value}


@pytest.mark.parametrize("seed", range(3))
def test_republishing_is_asked_for_when_a_reader_differs_and_corrects_every_reader(seed):
    rng = random.Random(seed)
    for _ in range(300):
        own, assignments = history(rng, version := rng.randint(1, 6))
        assert state_of(own).republish_for(plan_record(version, assignments), assignments) is None
        other_store, _ = history(rng, 9)
        topic = own[rng.choice([0, rng.randrange(len(own))]) :]
        for stray in rng.choices(rng.choice([own, other_store]), k=rng.randrange(4)):
            topic.insert(rng.randint(0, len(topic)), stray)
        if republish := state_of(topic).republish_for(plan_record(version, assignments), assignments):
            version = republish.above_version + 1
            topic += messages(version, assignments, republish.trips)
        plan = plan_record(version, assignments)
        assert values_read(topic, False) == values_read(topic, True) == assignments | {"plan": plan.document}
        assert max(message.version for message in topic) == version
        assert state_of(topic).republish_for(plan, assignments) is None


def test_a_withdrawn_trip_is_forgotten_until_a_stale_message_brings_it_back():
    sent = messages(1, {"T1": "[1]"}, ["T1"])
    state = state_of([*sent, *messages(2, {}, ["T1"])])
    assert state.has_version_of(sent[0])
    state.forget_withdrawn()
    assert not state.has_version_of(sent[0])
    state.apply(sent[0])
    assert state.republish_for(plan_record(2, {}), {}) == (2, {"T1"})
