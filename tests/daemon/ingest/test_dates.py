"""One wrong date, in an event's time or in its data, wrecks neither the state nor the clock."""

from datetime import UTC, datetime, timedelta

import pytest

from tests.daemon.base import at, event, manifests, opening, order, reasons, vessel, window
from tests.daemon.far_off import FAR_OFF, with_date
from tests.daemon.harness import daemon_in

YEAR = 8760


def years_on(years):
    """From the machine's date or the base's, whichever is later."""
    start = max(datetime.now(UTC), datetime.fromisoformat(at(0)))
    return (start + timedelta(days=365 * years)).isoformat()


def rejected(receipt):
    assert all(each["reason"].startswith("time: ") for each in receipt["rejected"])
    return [each["index"] for each in receipt["rejected"]]


def test_the_events_clock_survives_one_alone_first_in_a_batch_and_after_a_restart(tmp_path):
    ahead = order("A", 9) | {"time": years_on(3)}
    with daemon_in(tmp_path) as base:
        assert rejected(base.tell(ahead)) == [0]
        assert rejected(base.tell(ahead, ahead)) == [0, 1]
        assert base.status()["now"] is None
        assert rejected(base.tell(order("Z", hour=YEAR), *opening(), ahead)) == [0, 5]
        assert base.status()["now"] == at(0)
    with daemon_in(tmp_path) as base:
        assert rejected(base.tell(ahead, order("Y") | {"time": years_on(3)})) == [0, 1]
        plan = base.plan_after(event("order.cancelled", 1, order="A"))
        assert (plan["as_of"], manifests(plan)) == (at(1), {"T1": ("V1", {"B"})})


def test_a_first_event_years_back_does_not_hold_the_events_clock(base):
    assert rejected(base.tell(vessel("V0") | {"time": at(-9 * YEAR)})) == []
    assert base.plan_after(*opening())["as_of"] == at(0)


def test_a_batch_that_agrees_may_start_the_events_clock_at_any_date(base):
    assert rejected(base.tell(*(each | {"time": "2150-01-01T00:00:00Z"} for each in opening()))) == []
    assert base.status()["now"] == "2150-01-01T00:00:00Z"


def test_the_wall_clock_takes_no_event_from_years_ahead_however_many_agree(tmp_path):
    ahead = [each | {"time": years_on(3)} for each in opening()]
    with daemon_in(tmp_path, planning={"clock": "wall"}) as base:
        assert rejected(base.tell(ahead[0])) == [0]
        assert rejected(base.tell(*ahead, order("C") | {"time": datetime.now(UTC).isoformat()})) == [
            0,
            1,
            2,
            3,
        ]
        assert list(base.plan_for(1)["orders"]) == ["C"]


@pytest.mark.parametrize("clock", ["events", "wall"])
def test_far_off_dates_in_the_data_and_ancient_times_leave_the_rest_planned(tmp_path, clock):
    def fixed(_state):
        return datetime.fromisoformat(at(0))

    sections = {"planning": {"clock": clock, "method": "auto", "idle_seconds": 0}}
    with daemon_in(tmp_path, fixed if clock == "wall" else None, **sections) as base:
        base.plan_after(*opening())
        for number, far in enumerate(FAR_OFF):
            plan = base.plan_after(*with_date(far, f"-{number}"))
            assert (plan["as_of"], plan.get("fallback")) == (at(0), None)
            assert plan["risk"] is not None
            assert {"A", "B"} <= {name for _, cargo in manifests(plan).values() for name in cargo}
            assert base.get(f"/v1/orders/due-{number}").is_success
            assert base.get("/metrics").is_success
        ancient = [order("old") | {"time": f"{year}-01-01T00:00:00Z"} for year in ("0001", "1601", "1970")]
        assert rejected(base.tell(*ancient)) == [0, 1, 2]
        assert base.status()["ready"]
        assert base.metric("errors_total", part="planner") == 0


def test_a_window_of_no_hours_closes_its_trip(base):
    base.plan_after(*opening())
    closing = window("T1", 10)
    plan = base.plan_after(closing | {"data": closing["data"] | {"hours": 0}})
    assert (manifests(plan), reasons(plan)) == ({}, {"A": "berth_time", "B": "berth_time"})
