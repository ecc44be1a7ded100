"""The verifier passes a sound history, and catches each kind of violation under its own invariant."""

import subprocess
import sys
from copy import deepcopy

import pytest

from tests.daemon.base import at, event, order
from tests.support.verifier.evidence import Evidence, TopicRecord, digest
from tests.support.verifier.invariants import violations

LOSS = {"origin": "psv.vessels:0:3", "received_at": "noon", "reason": "events may have been lost: retention"}
MALFORMED = {"origin": "psv.orders:0:9", "received_at": "noon", "reason": "not JSON"}


def trip(name, orders, status="planned"):
    stop = {"installation": "P-51", "arrives": at(11), "leaves": at(12)}
    times = {"route": "north", "opens": at(2), "departs": at(3), "stops": [stop], "returns": at(20)}
    return {"trip": name, "vessel": f"V{name}", "orders": orders, "status": status, "assumed": False} | times


def plan(version, applied, *trips):
    fixed = {"orders": {"A": {}, "B": {}}, "unplanned": [], "fallback": None, "as_of": at(2)}
    return TopicRecord(
        "plan", version, {"version": version, "events_applied": applied, "trips": [*trips], **fixed}
    )


def sound():
    placed, other, amended = order("A"), order("B"), order("B", 7, hour=1)
    loading = event("berth.loading", 2, trip="1", vessel="V1", orders=["A"])
    plans = [
        plan(1, 2, trip("1", ["A", "B"]), trip("3", [])),
        plan(2, 4, trip("1", ["A"], "loading"), trip("2", ["B"])),
        plan(3, 4, trip("1", ["A"], "sailing"), trip("2", ["B"])),
    ]
    sent = [("1", 1, ["A", "B"]), ("3", 1, []), ("3", 2, None), ("1", 2, ["A"]), ("2", 2, ["B"])]
    orders = {
        "A": {"status": "aboard", "trip": "1", "vessel": "V1", "quantity": 4, "history": [placed, loading]},
        "B": {"status": "planned", "trip": "2", "vessel": "V2", "quantity": 7, "history": [other, amended]},
    }
    return Evidence(
        acknowledged=[amended, placed, other, loading],
        malformed=[MALFORMED["origin"]],
        removed=["psv.vessels"],
        served=[(1, digest(plans[0].data))],
        plans=[plans[0], plans[1], plans[0], plans[2]],
        assignments=[
            TopicRecord(key, version, None if cargo is None else trip(key, cargo) | {"stops": ["P-51"]})
            for key, version, cargo in sent
        ],
        rejections_sent=[LOSS, MALFORMED, LOSS],
        rejections_listed=[LOSS, MALFORMED],
        plan=deepcopy(plans[2].data),
        ready=True,
        orders={name: standing | {"reason": None} for name, standing in orders.items()},
        routes={"north": {"stops": ["P-51"], "sail_hours": [8, 8]}},
    )


def last_trips(evidence):
    return evidence.plans[-1].data["trips"]


SPOILERS = {
    "no event is lost or applied twice": {
        "lost": lambda e: e.acknowledged.append(event("vessel.eta")),
        "counted twice": lambda e: e.plan.update(events_applied=5),
        "missing from a history": lambda e: e.orders["B"]["history"].pop(),
        "twice in a history": lambda e: e.orders["A"]["history"].append(e.acknowledged[1]),
        "order unknown": lambda e: e.orders.update(B=None),
    },
    "the latest event about an order wins": {
        "last to arrive won": lambda e: e.orders["B"].update(quantity=4),
        "cancelled unasked": lambda e: e.orders["B"].update(status="cancelled"),
        "vanished from the plan": lambda e: e.plan["orders"].pop("B"),
    },
    "a malformed event is rejected once": {
        "not listed": lambda e: e.rejections_listed.remove(MALFORMED),
        "listed twice": lambda e: e.rejections_listed.append(MALFORMED),
        "not sent": lambda e: e.rejections_sent.remove(MALFORMED),
    },
    "a loss in kafka is said once": {
        "silent": lambda e: e.rejections_listed.remove(LOSS),
        "twice": lambda e: e.rejections_sent.append(LOSS | {"received_at": "later"}),
        "false alarm": lambda e: e.removed.clear(),
    },
    "no order is on two trips": {
        "in an early plan": lambda e: e.plans[0].data["trips"][1]["orders"].append("B"),
        "planned and unplanned": lambda e: e.plans[1].data["unplanned"].append({"order": "B"}),
    },
    "no reported loading changes": {
        "cargo added": lambda e: last_trips(e)[0]["orders"].append("C"),
        "vessel swapped": lambda e: last_trips(e)[0].update(vessel="V9"),
        "planned again": lambda e: last_trips(e)[0].update(status="planned"),
        "cargo moved": lambda e: last_trips(e).__setitem__(0, trip("4", ["A"])),
        "never shown": lambda e: e.orders["A"].update(trip="2"),
    },
    "delivered cargo returns only by a report": {
        "planned again": lambda e: last_trips(e)[0].update(status="planned"),
        "unplanned": lambda e: e.plans[-1].data["unplanned"].append({"order": "A"}),
    },
    "no vessel is in two places": {
        "on two trips": lambda e: last_trips(e)[1].update(vessel="V1"),
    },
    "no vessel outruns its speed": {
        "out": lambda e: last_trips(e)[1]["stops"][0].update(arrives=at(4)),
        "home": lambda e: last_trips(e)[1].update(returns=at(13)),
    },
    "no arrival to come lies in the past": {
        "a planned one": lambda e: e.plans[-1].data.update(as_of=at(12)),
        "before a delivery": lambda e: (
            e.plans[-1].data["orders"]["A"].update(installation="P-51", delivered=at(21))
        ),
    },
    "versions only rise": {
        "a lower plan": lambda e: e.plans.pop(0),
        "a version used twice": lambda e: e.plans.append(plan(3, 4)),
        "a lower assignment": lambda e: e.assignments.append(TopicRecord("2", 1, None)),
        "events forgotten": lambda e: e.plans[1].data.update(events_applied=1),
    },
    "a plan that was served is on the topic": {
        "another plan": lambda e: e.served.append((2, digest(e.plan))),
    },
    "the topics end equal to the plan": {
        "stale assignment last": lambda e: e.assignments.append(e.assignments[0]),
        "other stops": lambda e: e.assignments[-1].data.update(stops=["P-53"]),
        "tombstone missing": lambda e: e.assignments.pop(2),
        "assignment missing": lambda e: e.assignments.pop(),
        "mend with a stale version": lambda e: e.assignments.insert(0, TopicRecord("2", 9, None)),
        "stale plan last": lambda e: e.plans.append(e.plans[0]),
    },
    "a plan follows the faults": {
        "only a fallback": lambda e: e.plan.update(fallback={"cause": "failed"}),
        "an order waits": lambda e: e.orders["B"].update(reason="pending"),
    },
}


def test_a_sound_history_with_repeated_messages_passes():
    assert violations(sound()) == {invariant: [] for invariant in SPOILERS}


@pytest.mark.parametrize(
    ("invariant", "case"), [(name, case) for name in SPOILERS for case in SPOILERS[name]]
)
def test_a_violation_is_caught(invariant, case):
    SPOILERS[invariant][case](evidence := sound())
    assert violations(evidence)[invariant]


def test_a_daemon_that_is_not_ready_and_has_no_plan_is_caught():
    found = violations(sound()._replace(ready=False, plan=None))
    assert found["a plan follows the faults"] == ["the daemon is not ready", "there is no plan"]


def test_the_verifier_imports_nothing_of_psvplan(pytestconfig):
    listing = "import sys, tests.support.verifier.__main__; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", listing], cwd=pytestconfig.rootpath, text=True)
    packages = {module.partition(".")[0] for module in modules.split()}
    assert "kafka" in packages
    assert not packages & {"daemon", "replanner", "digital_twin"}
