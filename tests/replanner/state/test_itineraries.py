"""A voyage that has begun keeps the stops, speeds and costs that were planned for it."""

import json

import pytest

from replanner.errors import InputError
from replanner.events import encode, restore
from replanner.settings import Settings
from replanner.state import Names, State, configuration_events, forget_history, superseded_reason
from tests.replanner.rolling.desk import Desk, moment, stamp
from tests.replanner.state.base import PLACES, SECTIONS, Base, with_cargo

AS_PLANNED = {"departs": 12, "B": 20, "A": 28.5, "returns": 36}
"""Out to B at 15 knots, on to A at 10 and home at 12. Each call takes 2.5 h."""


def planned(**more):
    base = with_cargo()
    return base, base.publish(("a", "b"), ("B", "A"), (15, 10, 12), **more)


def test_the_problem_has_what_the_configuration_and_the_events_state():
    base = with_cargo(stops=["B", "A"], may_wait_hours=4)
    base.vessel(hired_until=90)
    situation = base.at(2)
    problem, vessel, trip = (
        situation.network.future_problem(),
        situation.vessels["V1"],
        situation.windows["T1"],
    )
    assert (problem.itineraries, problem.fuel_per_tonne, problem.positions) == ("free", 100, PLACES)
    assert (problem.installation("C").call_hours, problem.products["deck"].backload_hours_per_unit) == (
        0.5,
        0.1,
    )
    assert problem.routes["north"].from_positions
    assert problem.routes["north"].sail_hours == pytest.approx((5, 5, 10))
    assert (*problem.speeds(vessel), vessel.hired_until, vessel.waiting_fuel) == (10, 12, 15, 88, 2.4)
    assert (trip.route, trip.stops, trip.first_start, trip.last_start) == ("", ("B", "A"), 8, 12)


def test_an_assumed_voyage_has_the_times_and_costs_of_its_plan():
    base = with_cargo()
    base.order("back", 10, installation="B", backload=True)
    plan = base.publish(("a", "b", "back"), ("B", "A"), (15, 10, 12), (0, 1.5))
    sailing = base.at(11).sailings["T1"]
    assert base.times() == pytest.approx({"departs": plan.departs, **plan.arrivals, "returns": plan.returns})
    assert base.times()["returns"] == 36 + 1 + 1.5
    assert sailing.knots == (15, 10, 12)
    assert sailing.route.sail_hours == pytest.approx((8, 6, 5))
    figures = sailing.miles, sailing.fuel_tonnes, sailing.voyage_cost
    assert figures == pytest.approx((plan.miles, plan.fuel_tonnes, plan.voyage_cost))


def test_later_changes_of_network_vessel_and_prices_leave_it_as_it_was():
    base, plan = planned()
    base.at(11)
    base.tell("installation.registered", installation="B", latitude=63, longitude=5, call_hours=3)
    base.vessel(knots=14, sailing_fuel=30, hire_per_day=0)
    base.window(stops=["C"])
    changed = {"prices": {"fuel_per_tonne": 900}, "planning": {"itineraries": "fixed", "history_days": 1}}
    base.settings = Settings(**SECTIONS | changed)
    for now in (12, 400):
        base.at(now)
        base.vessel(knots=11)
        forget_history(base.state, base.settings, moment(now))
        base.state = State(restore(encode(event)) for event in base.state.events())
        assert base.times() == AS_PLANNED
        assert base.at(now).sailings["T1"].voyage_cost == pytest.approx(plan.voyage_cost)


def test_a_vessel_that_comes_late_waits_only_for_what_is_left_of_its_queue():
    base, _ = planned(queue_hours=(3, 0))
    base.at(21)
    base.tell("vessel.arrived", vessel="V1", installation="B")
    assert base.times()["A"] == 28.5 + 3
    base.now = 26
    base.tell("vessel.eta", vessel="V1", installation="A", eta=33)
    assert base.times()["returns"] == 33 + 2.5 + 5


@pytest.mark.parametrize("listed", [{}, {"orders": ["a", "b"]}, {"stops": ["B", "A"]}])
def test_a_reported_loading_sails_the_published_itinerary(listed):
    base, _ = planned()
    base.now = 9
    base.tell("berth.loading", trip="T1", vessel="V1", **listed)
    assert base.times() == {name: hour - 1 for name, hour in AS_PLANNED.items()}


def test_reported_stops_replace_the_published_ones_and_outlast_a_report_without_any():
    base, _ = planned()
    base.now = 10
    base.tell("berth.loading", trip="T1", vessel="V1", stops=["A", "B"])
    loading = base.log[-1]
    base.at(12)
    base.tell("berth.departed", trip="T1", vessel="V1")
    assert base.times() == {"departs": 12, "A": 17, "B": 24.5, "returns": 37}
    assert superseded_reason(loading, base.state) is None


def test_another_vessel_sails_the_published_stops_at_its_own_speed():
    base, _ = planned()
    base.vessel("V2", knots=10)
    base.now = 10
    base.tell("berth.loading", trip="T1", vessel="V2")
    assert base.times() == {"departs": 12, "B": 24, "A": 32.5, "returns": 41}


@pytest.mark.parametrize(("itineraries", "stops"), [("free", ("C", "B", "A")), ("route", ("B", "A"))])
def test_reported_cargo_gets_a_stop_where_the_trip_may_call(itineraries, stops):
    base = with_cargo(itineraries, route="north")
    base.order("c", installation="C")
    base.publish(("a", "b"), ("B", "A"))
    base.now = 10
    base.tell("berth.loading", trip="T1", vessel="V1", orders=["a", "b", "c"])
    assert base.at(10).sailings["T1"].route.stops == stops


@pytest.mark.parametrize("urgent", ["A", "C"])
def test_a_loading_that_no_plan_had_calls_where_its_cargo_goes(urgent):
    base = with_cargo()
    base.order("now", installation=urgent, due=22)
    base.order("c", installation="C")
    base.tell("berth.loading", 10, trip="T1", vessel="V1", orders=["a", "b", "c", "now"])
    stops = base.at(10).sailings["T1"].route.stops
    assert (stops[:2], sorted(stops)) == ((urgent, "B"), ["A", "B", "C"])


def test_such_a_loading_keeps_stops_that_were_pinned_when_it_began():
    base = with_cargo()
    base.tell("plan.pinned", trip="T1", stops=["C", "A"])
    base.tell("berth.loading", 10, trip="T1", vessel="V1", orders=["a"])
    base.tell("plan.unpinned", 11, trip="T1", stops=["C", "A"])
    base.tell("weather.forecast", 1000, wave_height_m=[])
    forget_history(base.state, base.settings, moment(1000))
    assert base.at(1000).sailings["T1"].route.stops == ("C", "A")


def test_a_trip_that_starts_as_the_configuration_changes_sails_as_published():
    base = with_cargo("fixed", route="north")
    base.now, base.settings = 10, Base("route").settings
    base.publish(("a", "b"), ("B", "A"))
    assert base.at(11).sailings["T1"].route.stops == ("B", "A")


def test_a_vessel_that_reports_loading_nothing_for_nowhere_is_still_away():
    base = with_cargo()
    base.settings = Settings(**SECTIONS | {"routes": {}, "planning": {"itineraries": "free"}})
    base.at(1)
    base.tell("berth.loading", 10, trip="T1", vessel="V1")
    assert base.at(10).vessels["V1"].eta == 24


def test_reported_stops_with_no_known_leg_are_timed_along_the_route():
    base = Base("fixed", installations={}, routes={"north": {"stops": ["A", "B"], "sail_hours": [5, 2, 8]}})
    base.vessel()
    base.window(route="north")
    base.now = 10
    base.tell("berth.departed", trip="T1", vessel="V1", stops=["B"])
    assert base.times() == {"departs": 10, "B": 17, "returns": 25}


def test_a_retracted_early_loading_leaves_no_assumption_behind():
    base, _ = planned()
    base.now = 5
    report = base.tell("berth.loading", trip="T1", vessel="V1", orders=["a"])
    base.at(5)
    base.retract(report)
    assert "T1" in base.at(6).windows
    assert base.at(11).sailings == {}


def test_a_vessel_seen_at_sea_comes_home_at_its_own_speed():
    base = Base()
    base.vessel(knots=15)
    base.tell("vessel.departed", 1, vessel="V1", installation="B")
    assert base.at(1).vessels["V1"].eta == pytest.approx(8)
    base.tell("vessel.position", 2, vessel="V1", latitude=PLACES["A"][0], longitude=5)
    assert base.at(2).vessels["V1"].eta == pytest.approx(4)


def test_a_trip_has_one_pin_of_stops_beside_one_of_a_vessel():
    base = with_cargo()
    base.tell("plan.pinned", 0, trip="T1", vessel="V1")
    base.tell("plan.pinned", 1, trip="T1", stops=["A"])
    base.tell("plan.pinned", 2, trip="T1", stops=["B", "A"])
    base.tell("plan.unpinned", 3, trip="T1", stops=["A"])
    assert [bool(superseded_reason(event, base.state)) for event in base.log[-4:-2]] == [False, True]
    assert [pin.vessel or pin.stops for pin in base.at(3).pins] == ["V1", ("B", "A")]
    base.tell("plan.unpinned", 4, trip="T1", stops=["B", "A"])
    assert [pin.vessel for pin in base.at(4).pins] == ["V1"]


def test_a_pin_of_stops_is_remembered_until_its_trip_is_over():
    base = Base(planning={"itineraries": "free", "history_days": 1})
    base.window(opens=500)
    base.tell("plan.pinned", trip="T1", stops=["A"])
    for now, pins in [(400, 1), (600, 0)]:
        base.tell("weather.forecast", now, wave_height_m=[[stamp(now), 1]])
        forget_history(base.state, base.settings, moment(now))
        assert len(base.at(now).pins) == pins


@pytest.mark.parametrize(
    ("kind", "data"),
    [
        ("berth.scheduled", {"opens": 10, "hours": 6}),
        ("berth.loading", {"vessel": "V1"}),
        ("plan.pinned", {}),
    ],
)
def test_an_unknown_stop_is_refused_or_waits_like_any_other_installation(kind, data):
    base, data = with_cargo(), data | {"trip": "T1", "stops": ["A", "D"]}
    assert base.faults(kind, **data) == ["data.stops: unknown installation 'D'"]
    base.tell("installation.registered", installation="E")
    assert base.faults(kind, **data) == []
    base.tell(kind, **data)
    names = Names(base.state, base.settings)
    assert [names.awaited_by(event) for event in names.waiting()] == [{"installation": "D"}]
    base.tell("installation.registered", installation="D")
    assert Names(base.state, base.settings).waiting_count() == 0


def test_a_window_needs_a_route_or_stops_unless_itineraries_are_free():
    window = {"trip": "T1", "opens": 10, "hours": 6}
    assert Base().faults("berth.scheduled", **window) == []
    base = Base("route")
    assert "neither a route nor stops" in base.faults("berth.scheduled", **window)[0]
    base.window()
    base.window("T2", stops=["C"])
    assert "neither a route nor stops" in base.at(0).unplannable["T1"]
    assert list(base.at(0).windows) == ["T2"]


def test_own_stops_are_planned_once_every_leg_is_known():
    base = Base("fixed", routes={"west": {"stops": ["D", "C"], "sail_hours": [4, 4, 4]}})
    base.window("T1", stops=["D", "C", "A"])
    base.window("T2", stops=["A", "D"])
    assert base.at(0).unplannable == {"T2": "no route states the hours from A to D, and D has no position"}
    base.tell("installation.registered", installation="D", latitude=60, longitude=3)
    assert list(base.at(0).windows) == ["T1", "T2"]


def test_an_installation_whose_position_looks_swapped_is_refused():
    (fault,) = Base().faults("installation.registered", installation="D", latitude=3.5, longitude=60.7)
    assert fault.startswith("data.latitude: latitude and longitude look swapped: [3.5, 60.7] is 4,")
    assert Base().faults("installation.registered", installation="D", position=[60.7, 3.5]) == []


@pytest.mark.parametrize(
    ("kind", "name"),
    [("vessel.position", {"vessel": "V1"}), ("installation.registered", {"installation": "D"})],
)
def test_a_position_that_is_swapped_or_mirrored_is_refused_and_one_that_is_only_far_is_not(kind, name):
    base = Base()
    (swapped,) = base.faults(kind, **name, latitude=5, longitude=60)
    (mirrored,) = base.faults(kind, **name, latitude=-60, longitude=5)
    assert swapped.startswith("data.latitude: latitude and longitude look swapped: [5, 60] is 4,")
    assert mirrored.startswith("data.latitude: a minus sign looks missing or misplaced: [-60, 5] is 7,205")
    assert base.faults(kind, **name, latitude=36, longitude=-5) == []


@pytest.mark.parametrize(
    ("kind", "data"),
    [
        ("plan.pinned", {"trip": "T1"}),
        ("plan.unpinned", {"trip": "T1"}),
        ("berth.scheduled", {"trip": "T1", "opens": 10, "hours": 6}),
        ("berth.loading", {"trip": "T1", "vessel": "V1"}),
        ("route.defined", {"route": "east"}),
    ],
)
def test_stops_that_are_empty_or_faulty_are_refused_in_plain_words(kind, data):
    with pytest.raises(InputError, match=r"^data\.stops: must not be empty$"):
        Base().event(kind, **data, stops=[])
    with pytest.raises(InputError, match=r"^data\.stops\.0: must be a string$"):
        Base().event(kind, **data, stops=[7])


def test_rates_that_were_stored_before_there_were_prices_are_no_change():
    desk = Desk()
    (rates,) = (e for e in configuration_events(State(), desk.settings, None) if e.type == "rates.configured")
    assert set(json.loads(encode(rates))["data"]) == {
        "products",
        "port",
        "speed_knots",
        "sea_states",
        "forecast_hold_hours",
    }
    state = State([restore(encode(rates))])
    assert rates.type not in {event.type for event in configuration_events(state, desk.settings, moment(1))}
