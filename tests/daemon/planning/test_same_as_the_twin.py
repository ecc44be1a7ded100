"""One event log gives the same plans in a running daemon and in the twin's rolling policy."""

from datetime import timedelta

from daemon.config import Settings
from daemon.wiring import running
from digital_twin.policies import dispatcher_for
from digital_twin.scenario.fleet import Fleet
from digital_twin.scenario.planner_view import PlannerView
from digital_twin.world.dispatcher import as_event
from tests.daemon.harness import Client
from tests.digital_twin.scenarios import small
from tests.digital_twin.watching import watched
from tests.support.daemon_process import eventually

STEPS, DAYS, ROUND_HOURS = 300, 12, 6
"""So few steps that a plan depends on the seed, and that a round with no event can still gain."""
FLEET = Fleet("multiproduct", 2)
SCENARIO = small(
    deck={"units_per_week": 500},
    planning={"horizon_hours": 168, "freeze_hours": 6, "history_days": 2},
    policies={"rolling_iterations": STEPS},
    twin={"replications": 5},
)


def rounds():
    """Each hour of planning, with its reports. No sailing is reported, and every third round has no event."""
    world, spy = watched(SCENARIO, FLEET, "rolling")
    world.advance(24 * DAYS)
    left = [each for each in spy.reports if each.type not in ("berth.loading", "berth.departed")]
    for number, hour in enumerate(range(0, 24 * DAYS, ROUND_HOURS)):
        due = [each for each in left if each.hour <= hour and number % 3 != 2]
        left = left[len(due) :]
        yield hour, due


def daemon_settings(folder):
    tables = PlannerView(SCENARIO, FLEET).settings()
    timers = {"clock": "events", "replan_every_seconds": 86_400, "idle_seconds": 0, "overrun_seconds": 120}
    own = {"store": {"url": f"sqlite:///{folder}/psvplan.db"}, "http": {"port": 0}}
    return Settings(**tables | own | {"planning": tables["planning"] | timers})


def test_the_daemon_and_the_twin_make_the_same_plans(tmp_path):
    twin, now, plans = dispatcher_for("rolling", SCENARIO, FLEET), [SCENARIO.start], []
    with running(daemon_settings(tmp_path), lambda _: now[0], STEPS) as daemon, Client(daemon.url) as client:
        leader = daemon.services.leadership.current()

        def has_planned():
            last = leader.planner.status.last_input
            return last and last.prepared.now == now[0]

        for hour, reports in rounds():
            now[0] = SCENARIO.start + timedelta(hours=hour)
            for report in reports:
                twin.receive(report)
            if reports:
                assert client.tell(*(as_event(each, SCENARIO.start) for each in reports))["rejected"] == []
            else:
                leader.planner.timer.ring()
            plans.append({trip: (own.vessel, set(own.orders)) for trip, own in twin.plan(hour).items()})
            eventually(has_planned)
            trips = (trip for trip in client.get("/v1/plan").json()["trips"] if trip["status"] == "planned")
            assert {t["trip"]: (t["vessel"], set(t["orders"])) for t in trips} == plans[-1], f"at hour {hour}"

        state = leader.event_log.snapshot.state
        assert state.placed == twin.policy.state.placed, "both have forgotten the same orders"
        assert client.metric("assumptions_total") >= 4
    assert any(order.startswith("stock-") for plan in plans for _, cargo in plan.values() for order in cargo)
    assert {order for _, cargo in plans[3].values() for order in cargo} - state.placed.keys()
