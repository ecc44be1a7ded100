"""Reports from sea move the rest of a voyage, and a breakdown strands its cargo."""

import random

import pytest

from digital_twin.validation.aboard import chances_aboard
from digital_twin.validation.settings import TwinSettings
from replanner.reports.live import what_if_document
from replanner.rolling import run_what_if
from tests.replanner.rolling.desk import Desk, exhaustive, fifo, moment, stamp

MILE = 1 / 60.0405
"""In degrees of latitude."""
PLACES = {"port": (60, 5), "P1": (60 + 96 * MILE, 5), "P2": (60 + 96 * MILE, 5.816)}


def under_way(reported=True, **planning):
    """V1 leaves at 12 with A for P1 (20 to 21.5) and B for P2 (23.5 to 25), and is back at 33."""
    desk = Desk(installations={name: {"position": PLACES[name]} for name in ("P1", "P2")}, **planning)
    desk.vessel("V1")
    desk.trip("T1", 10)
    desk.trip("T2", 40)
    desk.trip("T3", 90)
    desk.order("A", due=22)
    desk.order("B", installation="P2", due=26)
    desk.order("C", ready=30, due=60)
    desk.plan(1)
    if reported:
        desk.tell("berth.departed", 12, trip="T1", vessel="V1", orders=["A", "B"])
    assert desk.plan(12.1) == {"T1": ["V1", "A", "B"], "T2": ["V1", "C"]}
    assert desk.arrivals("T1") == {"P1": 20, "P2": 23.5, "port": 33}
    return desk


def report(desk, hour, kind, **data):
    desk.now = hour
    name = desk.tell(kind, **({} if kind.startswith("order") else {"vessel": "V1"}), **data)
    desk.plan()
    return name


def position(desk, hour, miles_north=None, at=None, **data):
    latitude, longitude = PLACES[at] if at else (60 + miles_north * MILE, 5)
    report(desk, hour, "vessel.position", latitude=latitude, longitude=longitude, **data)


@pytest.mark.parametrize("reported", [False, True])
@pytest.mark.parametrize(
    ("hour", "kind", "data", "times"),
    [
        (25, "vessel.arrived", {"installation": "P1"}, (25, 28.5, 38)),
        (18, "vessel.arrived", {"installation": "P1"}, (18, 21.5, 31)),
        (25, "vessel.departed", {"installation": "P1"}, (20, 27, 36.5)),
        (15, "vessel.eta", {"installation": "P1", "eta": 26}, (26, 29.5, 39)),
        (15, "vessel.eta", {"installation": "P2", "eta": 26}, (20, 26, 35.5)),
        (34, "order.delivered", {"order": "A"}, (34, 36, 45.5)),
        (30, "order.delivered", {"order": "A", "delivered_at": 27}, (27, 29, 38.5)),
        (18, "vessel.position", {"latitude": 60 + 48 * MILE, "longitude": 5}, (22, 25.5, 35)),
        (18, "vessel.position", {"latitude": 60 + 48 * MILE, "longitude": 5, "knots": 8}, (24, 27.5, 37)),
        (18, "vessel.position", {"latitude": 60 + 48 * MILE, "longitude": 5, "knots": 1}, (22, 25.5, 35)),
        (25, "vessel.position", {"latitude": PLACES["P1"][0], "longitude": 5}, (25, 28.5, 38)),
    ],
)
def test_a_report_from_sea_moves_the_rest_of_the_voyage(reported, hour, kind, data, times):
    desk = under_way(reported)
    report(desk, hour, kind, **data)
    assert tuple(desk.arrivals("T1").values()) == pytest.approx(times, abs=0.011)
    assert desk.document["vessels"][0]["available"] == desk.entry("T1")["returns"]
    assert desk.status("B")["on_time"] == (times[1] <= 26) == ("B" not in desk.reasons())
    assert (desk.entry("T2")["vessel"] is None) == (times[2] > 45), "it cannot load by 46"


@pytest.mark.parametrize("seed", range(10))
def test_with_no_report_a_voyage_under_way_has_the_times_of_the_reference_definition(seed):
    rng = random.Random(seed)
    desk = Desk(fifo, {"P2": {"open_hours": [7, 19], "offshore_hours_per_unit": {"deck": 0.7}}})
    desk.vessel("V1", deck=30)
    desk.trip("T1", opens := rng.uniform(1, 24))
    desk.tell(
        "weather.forecast", wave_height_m=[[stamp(hour), rng.uniform(0, 6)] for hour in range(0, 60, 6)]
    )
    for name in "ABCD":
        desk.order(
            name, rng.uniform(0, 6), installation=rng.choice(["P1", "P2"]), backload=rng.random() < 0.3
        )
    desk.plan()
    planned = desk.arrivals("T1")
    desk.plan(opens + 5)
    assert desk.arrivals("T1") == pytest.approx(planned, abs=0.011)


def test_chances_follow_the_reports():
    def chance():
        return chances_aboard(desk.policy.prepared.situation, TwinSettings())["B"]

    desk = under_way()
    at_first = chance()
    report(desk, 22, "vessel.arrived", installation="P1")
    delayed = chance()
    report(desk, 25.9, "vessel.arrived", installation="P2")
    assert 0.5 < delayed < at_first < chance() == 1
    desk.retract(desk.log[-1].id)
    report(desk, 26, "vessel.departed", installation="P1")
    assert chance() == 0


def test_a_vessel_that_has_arrived_stays_until_it_reports_leaving_or_is_long_silent():
    desk = under_way()
    report(desk, 20, "vessel.arrived", installation="P1")
    desk.plan(25)
    assert desk.arrivals("T1") == {"P1": 20, "P2": 27, "port": 36.5}
    desk.plan(28)
    assert desk.arrivals("T1") == {"P1": 20, "P2": 23.5, "port": 33}


def test_calls_in_another_order_are_followed():
    desk = under_way()
    report(desk, 21, "vessel.arrived", installation="P2")
    report(desk, 25, "vessel.arrived", installation="P1")
    assert list(desk.arrivals("T1").items())[:2] == [("P2", 21), ("P1", 25)]
    assert desk.arrivals("T1")["port"] == 34.5
    assert desk.reasons() == {"A": "aboard"}


def test_a_call_off_the_route_holds_up_what_is_left():
    desk = under_way()
    report(desk, 27, "vessel.departed", installation="P3")
    assert desk.arrivals("T1") == {"P1": 20, "P2": 23.5, "port": 36}


@pytest.mark.parametrize(
    ("kind", "data"),
    [
        ("vessel.arrived", {"installation": "P1"}),
        ("vessel.position", {"latitude": PLACES["P1"][0], "longitude": 5}),
    ],
)
def test_a_vessel_that_is_seen_at_sea_on_no_voyage_is_not_in_port(kind, data):
    desk = under_way()
    desk.plan(100)
    report(desk, 100, kind, **data)
    assert desk.document["vessels"][0]["available"] == stamp(108)
    report(desk, 101, "vessel.eta", eta=105)
    assert desk.document["vessels"][0]["available"] == stamp(105)


def test_a_stop_with_no_cargo_that_is_passed_by_is_not_expected_later():
    desk = under_way(reported=False)
    report(desk, 12.2, "berth.departed", trip="T1", orders=["B"])
    for hour in range(13, 21):
        report(desk, hour, "vessel.position", latitude=60 + (hour - 12) * 8 * MILE, longitude=5.8)
    report(desk, 21, "vessel.arrived", installation="P2")
    assert desk.arrivals("T1") == {"P2": 21, "port": 30.5}


def test_a_lone_position_on_the_way_home_undoes_no_delivery():
    desk = under_way()
    report(desk, 30, "vessel.position", latitude=60 + 48 * MILE, longitude=5.408)
    assert desk.arrivals("T1") == pytest.approx({"P1": 20, "P2": 23.5, "port": 34}, abs=0.05)
    position(desk, 33.5, at="port")
    assert (desk.status("B")["status"], desk.document["vessels"][0]["available"]) == (
        "delivered",
        stamp(33.5),
    )


def test_a_vessel_that_is_tracked_back_to_port_without_a_call_has_delivered_nothing():
    desk = under_way()
    for hour in range(13, 36):
        position(desk, hour, 8 * min(hour - 12, 36 - hour, 6), knots=8)
    position(desk, 36, at="port", knots=0)
    assert {desk.status(order)["status"] for order in "AB"} == {"planned"}


def test_an_early_return_has_no_vessel_outrun_its_speed():
    desk = under_way()
    report(desk, 13, "vessel.eta", eta=24)
    assert desk.arrivals("T1") == {"P1": 19, "P2": 20, "port": 24}
    report(desk, 13, "vessel.eta", eta=16)
    assert (desk.arrivals("T1"), desk.status("A")["on_time"]) == ({"P1": None, "P2": None, "port": 16}, None)
    assert "too soon to have made every call" in desk.document["warnings"][0]


def test_a_vessel_that_drifts_for_days_has_delivered_nothing():
    desk = under_way()
    for hour in range(14, 80, 2):
        desk.tell("vessel.position", hour, vessel="V1", latitude=60 + 48 * MILE, longitude=5, knots=0)
    desk.plan(78)
    assert (desk.arrivals("T1")["P1"], desk.status("A")["status"]) == (82, "aboard")


@pytest.mark.parametrize("calls", [False, True])
def test_cargo_for_an_installation_that_was_closed_throughout_comes_back(calls):
    desk = under_way()
    desk.tell("installation.closed", installation="P1", from_=12, until=80)
    if calls:
        report(desk, 20, "vessel.arrived", installation="P1")
        report(desk, 20.2, "vessel.departed", installation="P1")
    report(desk, 21, "vessel.eta", eta=33)
    assert (desk.status("A")["reason"], desk.status("A")["on_time"]) == ("stranded", None)
    assert desk.document["warnings"][0].startswith("P1 is closed for as long as vessel V1 can be there")
    desk.plan(34)
    assert [desk.status(order)["status"] for order in "AB"] == ["planned", "delivered"]


def test_a_vessel_still_in_port_has_delivered_nothing():
    desk = under_way(reported=False)
    for hour in range(13, 36):
        position(desk, hour, at="port", knots=0)
    assert desk.arrivals("T1")["P1"] == 43
    assert "still in port 19 h after the window of trip T1" in desk.document["warnings"][0]


@pytest.mark.parametrize(
    ("kind", "data"),
    [
        ("order.delivered", {"order": "B"}),
        ("vessel.arrived", {"installation": "P2"}),
        ("vessel.position", {"latitude": PLACES["P2"][0], "longitude": PLACES["P2"][1]}),
    ],
)
def test_a_vessel_that_is_still_out_has_not_sailed_its_next_trip(kind, data):
    desk = under_way()
    assert desk.plan(41) == {"T2": ["V1", "C"]}
    report(desk, 41.5, kind, **data)
    assert desk.plan() == {"T1": ["V1", "A", "B"], "T3": ["V1", "C"]}


def test_a_call_that_is_on_neither_route_takes_no_assumed_trip_back():
    desk = under_way()
    desk.plan(41)
    report(desk, 46, "vessel.arrived", installation="P3")
    assert desk.plan() == {"T2": ["V1", "C"]}


def test_paperwork_days_late_moves_no_voyage():
    desk = under_way()
    desk.plan(70)
    report(desk, 70, "order.delivered", order="A")
    assert (desk.plan(), desk.status("C")["status"], desk.status("B")["on_time"]) == ({}, "delivered", True)


@pytest.mark.parametrize("reported", [False, True])
def test_a_breakdown_strands_the_cargo_until_the_vessel_is_in(reported):
    desk = under_way(reported)
    desk.vessel("V2", eta=12)
    report(desk, 15, "vessel.unavailable")
    for now in (15, 35):
        assert desk.plan(now) == {"T1": ["V1", "A", "B"], "T2": ["V2", "C"]}
        assert desk.arrivals("T1") == {"P1": None, "P2": None, "port": None}
        status = desk.status("A")
        assert [status[key] for key in ("status", "reason", "on_time", "expected_arrival")] == [
            "aboard",
            "stranded",
            None,
            None,
        ]
        assert desk.document["warnings"][0].startswith("vessel V1 broke down on trip T1")
    report(desk, 36, "vessel.eta", eta=50)
    assert desk.arrivals("T1") == {"P1": None, "P2": None, "port": 50}
    assert desk.plan(50)["T3"][1:] == ["A", "B"]


@pytest.mark.parametrize(
    ("kind", "data"),
    [
        ("order.returned", {}),
        ("order.placed", {"installation": "P1", "product": "deck", "quantity": 5, "due": 22}),
    ],
)
def test_stranded_cargo_that_is_replaced_is_planned_at_once(kind, data):
    desk = under_way()
    desk.vessel("V2", eta=12)
    report(desk, 15, "vessel.unavailable")
    report(desk, 16, kind, order="A", **data)
    assert desk.plan() == {"T1": ["V1", "B"], "T2": ["V2", "A", "C"]}
    report(desk, 49, "order.delivered", order="A")
    assert desk.status("B")["reason"] == "stranded", "the other vessel's delivery says nothing of this one"


def test_the_cargo_of_a_broken_vessel_that_is_withdrawn_is_planned_again():
    desk = under_way()
    desk.vessel("V2", deck=20, eta=12)
    report(desk, 15, "vessel.unavailable")
    report(desk, 16, "vessel.withdrawn")
    assert desk.plan() == {"T2": ["V2", "A", "B", "C"]}


def test_a_vessel_that_reports_from_sea_again_has_gone_on():
    desk = under_way()
    report(desk, 15, "vessel.unavailable")
    report(desk, 60, "vessel.arrived", installation="P1")
    assert (desk.arrivals("T1"), desk.document["warnings"]) == ({"P1": 60, "P2": 63.5, "port": 73}, [])
    assert desk.document["vessels"][0]["available"] == stamp(73)


@pytest.mark.parametrize("reported", [False, True])
def test_a_short_outage_at_sea_delays_the_voyage_by_its_length(reported):
    desk = under_way(reported)
    report(desk, 13, "vessel.unavailable", until=15)
    assert desk.arrivals("T1") == {"P1": 22, "P2": 25.5, "port": 35}


@pytest.mark.parametrize("until", [13.5, 20, 26, 32, 60])
@pytest.mark.parametrize("eta", [None, 30, 45])
def test_an_outage_makes_nothing_earlier_and_no_what_if_better(until, eta):
    desk = under_way()
    if eta:
        report(desk, 13, "vessel.eta", eta=eta)
    desk.plan(13)
    before, free = desk.arrivals("T1"), desk.document["vessels"][0]["available"]
    outage = desk.event("vessel.unavailable", vessel="V1", until=until)
    policy = desk.policy
    answer = what_if_document(
        run_what_if(policy.state, desk.settings, policy.published, moment(13), [outage], exhaustive)
    )
    assert answer["difference"]["cost"] >= 0
    report(desk, 13, "vessel.unavailable", until=until)
    assert all(hour is None or hour >= before[place] for place, hour in desk.arrivals("T1").items())
    assert desk.document["vessels"][0]["available"] >= max(free, stamp(until))


def test_a_longer_outage_never_brings_a_vessel_in_sooner():
    returns = []
    for until in (30, 38, 39, 60):
        report(desk := under_way(), 26, "vessel.unavailable", until=until)
        returns.append(desk.arrivals("T1")["port"])
    assert returns == [37, 45, 45, 60]


def test_an_outage_from_a_moment_ahead_is_a_breakdown_since_then():
    desk = under_way()
    report(desk, 12.99, "vessel.unavailable", from_=13)
    report(desk, 20, "vessel.unavailable", from_=13, until=90)
    assert desk.status("A")["detail"].startswith(f"vessel V1 broke down on trip T1 at {stamp(13)}")


def test_of_two_reports_of_one_delivery_only_the_later_moves_the_voyage():
    desk = under_way()
    report(desk, 100, "order.delivered", order="A")
    desk.tell("order.delivered", 45, order="A")
    assert desk.status("B")["arrived"] == stamp(23.5)


def test_a_delivery_known_only_by_its_day_moves_no_voyage():
    desk = under_way()
    for order in "AB":
        report(desk, 100, "order.delivered", order=order, delivered_at=24, between=[stamp(23), stamp(47)])
    assert [desk.status(order)["arrived"] for order in "AB"] == [stamp(24), stamp(23.5)]


def test_an_outage_does_not_bring_in_a_vessel_that_is_on_its_way_to_the_base():
    desk = Desk()
    desk.vessel("V1", eta=33)
    desk.tell("vessel.unavailable", vessel="V1", until=2)
    desk.plan()
    assert desk.document["vessels"][0]["available"] == stamp(33)


def test_an_outage_that_is_announced_late_outlasts_an_eta_sent_meanwhile():
    desk = Desk()
    desk.vessel("V1")
    report(desk, 9, "vessel.eta", eta=9)
    report(desk, 10, "vessel.unavailable", from_=8, until=90)
    assert desk.document["vessels"][0]["available"] == stamp(90)


def test_a_docking_next_week_takes_effect_next_week():
    desk = under_way()
    report(desk, 13, "vessel.unavailable", from_=80, until=120)
    desk.order("D", ready=80, due=200)
    desk.trip("T4", 130)
    assert desk.plan() == {"T1": ["V1", "A", "B"], "T2": ["V1", "C"], "T4": ["V1", "D"]}
    report(desk, 85, "vessel.eta", eta=85)
    assert desk.document["vessels"][0]["available"] == stamp(120)
    report(desk, 86, "vessel.unavailable", from_=80, until=88)
    assert desk.document["vessels"][0]["available"] == stamp(88)


@pytest.mark.parametrize("ending", ["vessel.eta", "berth.departed"])
def test_a_docking_with_no_end_is_over_for_good_once_the_vessel_reports(ending):
    desk = Desk(history_days=2)
    desk.vessel("V1")
    desk.trip("T0", 30)
    desk.tell("vessel.unavailable", vessel="V1", from_=10)
    report(desk, 30, ending, **{"eta": 30} if ending == "vessel.eta" else {"trip": "T0"})
    for day in range(3, 12):
        desk.now = 24 * day
        desk.trip(f"T{day}", desk.now + 1, "south")
        desk.order(f"O{day}", installation="P3", due=desk.now + 30)
        assert desk.plan() == desk.plan(desk.now + 3) == {f"T{day}": ["V1", f"O{day}"]}


def test_a_voyage_that_runs_into_a_docking_is_finished_and_reported():
    desk = under_way()
    report(desk, 13, "vessel.unavailable", from_=22, until=60)
    assert (desk.arrivals("T1")["P2"], desk.document["vessels"][0]["available"]) == (23.5, stamp(60))
    assert desk.document["warnings"] == ["vessel V1 is back from trip T1 11 h after its outage begins"]


def test_cargo_aboard_that_cannot_be_lifted_in_time_is_late_when_handling_counts():
    desk = under_way(on_time="handled")
    desk.tell("installation.closed", installation="P1", from_=19, until=23)
    desk.plan()
    late = {entry["order"]: entry["hours_late"] for entry in desk.document["late"]}
    assert (late, desk.status("A")["on_time"]) == ({"A": 2.5, "B": 2}, False)
