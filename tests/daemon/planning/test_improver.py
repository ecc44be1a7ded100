"""Idle improvement publishes a gain that is worth it, rests when there is none, and gives way to events."""

from tests.daemon.base import at, manifests, order, vessel, window
from tests.daemon.harness import daemon_in, frozen
from tests.support.daemon_process import eventually

IDLE = {"idle_methods": ["rf-2s"], "idle_after_seconds": 0, "idle_seconds": 60}


def crowded(worth_of_the_rest):
    """FIFO fills the vessel with the order that is due first."""
    rest = [order(name, 20, refuse_cost=worth_of_the_rest, delay_cost=0) for name in "BC"]
    return [vessel("V1"), window("T1", 10), order("A", 40, due=at(50), refuse_cost=10, delay_cost=0), *rest]


def test_a_worthwhile_gain_is_published_and_then_the_daemon_rests(tmp_path):
    with daemon_in(tmp_path, planning=IDLE) as base:
        base.tell(*crowded(10))
        eventually(lambda: base.metric("idle_searches_total", outcome="no_gain"))
        plan = base.plan_for(5)
        assert (plan["version"], manifests(plan)) == (2, {"T1": ("V1", {"B", "C"})})
        assert [change["events"] for change in plan["changes"]] == [[]] * 3
        assert (base.metric("idle_searches_total", outcome="gain"), base.status()["improving"]) == (1, False)
        assert base.post("/v1/what-if", json=[]).json()["before"]["planned"] == 2


def test_a_gain_that_validation_turns_down_is_not_proposed(tmp_path):
    with daemon_in(tmp_path, planning=IDLE | {"idle_methods": ["fifo"]}, twin={"replications": 100}) as base:
        base.plan_after(vessel("V1"), window("T1", 10), order("A", 5, due=at(23), delay_cost=100))
        plan = base.plan_after(order("B", 20))
        eventually(lambda: base.metric("idle_searches_total", outcome="no_gain"))
        assert [(entry["order"], entry["reason"]) for entry in plan["unplanned"]] == [("B", "risk")]
        assert base.metric("idle_searches_total", outcome="gain") == 0


def test_an_idle_search_that_hangs_holds_up_no_event(tmp_path):
    with daemon_in(tmp_path, planning=IDLE | {"idle_methods": ["fifo"]}) as base:
        base.tell(*crowded(10))
        eventually(lambda: base.metric("idle_searches_total", outcome="no_gain"))
        with frozen(base.services.leadership.leading.what_ifs.background.worker):
            base.plan_after(order("D", 50))
            eventually(lambda: base.status()["improving"])
            assert "E" in base.plan_after(order("E", 50))["orders"]
            eventually(lambda: base.metric("idle_searches_total", outcome="interrupted"))


def test_a_gain_that_is_not_worth_its_disruption_is_not_published(tmp_path):
    with daemon_in(tmp_path, planning=IDLE) as base:
        base.tell(*crowded(5.01))
        eventually(lambda: base.metric("idle_searches_total", outcome="no_gain"))
        plan = base.plan_for(5)
        assert (plan["version"], manifests(plan)) == (1, {"T1": ("V1", {"A"})})
