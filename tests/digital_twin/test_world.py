import math
from collections import Counter, defaultdict
from itertools import pairwise

import pytest
from pytest import approx

from digital_twin.policies.planners import rolling
from digital_twin.scenario.fleet import Fleet
from digital_twin.world import World
from digital_twin.world.dispatcher import as_event
from digital_twin.world.recorder import Activity, Recorder
from replanner.geography import miles_between
from replanner.state import Situation
from tests.digital_twin.scenarios import NO_CHANCE, small
from tests.digital_twin.watching import watched

SPECIALIST, MULTIPRODUCT = Fleet("specialist", 3, oilers=2), Fleet("multiproduct", 3)
ROUGH = {
    "waves": {"mean_m": 3.0},
    "vessels": {"breakdown_chance": 0.3, "docking_interval_days": 60, "docking_days": 4},
    "oilers": {"crew_interval_days": 10},
}
RUNS = [
    *((fleet, "fifo", seed) for fleet in (SPECIALIST, MULTIPRODUCT) for seed in range(3)),
    (SPECIALIST, "single-trip", 0),
    (MULTIPRODUCT, "rolling", 0),
]


def liquid_held(world, liquid):
    carriers = [*world.oilers.oilers, *world.oilers.tankers] if world.oilers and liquid == "diesel" else []
    return (
        sum(site.tanks[liquid].level_m3 for site in world.base.sites.values())
        + sum(vessel.liquids_m3.get(liquid, 0) for vessel in world.vessels)
        + sum(carrier.diesel_m3 for carrier in carriers)
    )


@pytest.mark.parametrize(("fleet", "policy", "seed"), RUNS)
def test_cargo_and_liquids_are_conserved(fleet, policy, seed):
    scenario = small(**ROUGH)
    world, _ = watched(scenario, fleet, policy, seed)
    at_first, totals = (
        {name: liquid_held(world, name) for name in scenario.liquids},
        world.base.recorder.totals,
    )
    for hour in range(0, 45 * 24, 7):
        world.advance(hour)
        ashore = sum(order.quantity for order in world.base.ashore.values())
        aboard = sum(vessel.deck_units for vessel in world.vessels)
        assert totals["deck_ordered"] == approx(ashore + aboard + totals["deck_delivered"])
        backload = sum(place.backload_units for place in (*world.vessels, *world.base.sites.values()))
        returned = totals["deck_delivered"] * scenario.deck.backload_share
        assert returned == approx(backload + totals["backload_landed"])
        for name in scenario.liquids:
            assert liquid_held(world, name) == approx(
                at_first[name] + totals[f"{name}_loaded"] - totals[f"{name}_used"]
            )
        for vessel in world.vessels:
            assert vessel.deck_units + vessel.backload_units <= vessel.capacity["deck"] + 1e-6
            assert all(-1e-6 <= m3 <= vessel.capacity[name] + 1e-6 for name, m3 in vessel.liquids_m3.items())
    assert min(totals[name] for name in ("backload_landed", "diesel_m3_per_visit", "water_m3_per_visit")) > 0


@pytest.mark.parametrize(("fleet", "policy", "seed"), RUNS)
def test_nothing_is_in_two_places_and_no_place_serves_two(fleet, policy, seed):
    together = {"south": {"stops": ["C", "D", "A"], "opens_hours": [3, 90]}}
    world, spy = watched(small(**ROUGH, port={"berths": 1}, routes=together), fleet, policy, seed)
    world.advance(45 * 24)
    activities = defaultdict(list)
    for vessel, _, start, end, place in world.base.recorder.activities:
        for holder in filter(None, (vessel, place)):
            activities[holder].append((start, end))
    assert {"channel", "B1", "A", "V01"} <= activities.keys()
    for holder, own in activities.items():
        assert all(one[1] <= later[0] + 1e-6 for one, later in pairwise(sorted(own))), holder
    loaded = Counter(order for report in spy.received("berth.loading") for order in report.data["orders"])
    delivered = Counter(report.data["order"] for report in spy.received("order.delivered"))
    assert max(loaded.values()) == 1
    assert delivered <= loaded


def test_policies_and_fleets_meet_the_same_orders_and_weather():
    def draws(fleet, policy, seed):
        world, spy = watched(small(), fleet, policy, seed)
        world.advance(14 * 24)
        return [
            (report.hour, report.data)
            for report in spy.received("order.placed") + spy.received("weather.forecast")
        ]

    assert (
        draws(SPECIALIST, "fifo", 1)
        == draws(Fleet("multiproduct", 5), "rolling", 1)
        != draws(SPECIALIST, "fifo", 2)
    )


def test_a_trip_has_the_same_draws_with_any_fleet():
    def first_legs(fleet):
        world, spy = watched(small(waves={"mean_m": 0}, vessels={"docking_days": 0}), fleet)
        world.advance(21 * 24)
        sails = [
            spell for spell in world.base.recorder.activities if spell[1] == Activity.SAILING and not spell[4]
        ]
        return {
            left.data["trip"]: next(
                end - start
                for vessel, _, start, end, _ in sails
                if vessel == left.data["vessel"] and start > left.hour
            )
            for left in spy.received("berth.departed")
        }

    few, many = first_legs(Fleet("multiproduct", 1)), first_legs(Fleet("multiproduct", 6))
    assert 2 < len(few) < len(many)
    assert few == approx({trip: many[trip] for trip in few})


def test_an_order_that_is_never_delivered_counts_as_late():
    class Idle:
        orders_liquids = False
        receive = staticmethod(lambda report: None)
        plan = staticmethod(lambda now: {})

    world = World(small(), MULTIPRODUCT, Idle())
    world.advance(60 * 24)
    kpis = world.kpis()
    assert (kpis["service_level"], kpis["lead_time_days"], kpis["cancelled_trip_share"]) == (0, None, 1)
    assert kpis["longest_wait_days"] > 60
    assert (kpis["diesel_stockouts"], kpis["water_stockouts"]) == (4, 4)
    assert kpis["fuel_m3"] == approx(3 * 60 * 24 * 0.05)


def test_results_agree_with_the_reports():
    world, spy = watched(small(), SPECIALIST, seed=3, recorder=Recorder(240, 1200))
    world.advance(1200)
    placed = {report.data["order"]: report for report in spy.received("order.placed")}
    arrived = {report.data["order"]: report.hour for report in spy.received("order.delivered")}
    due = {name: report.data["due"] for name, report in placed.items() if 240 <= report.data["due"] < 1200}
    leads = [(hour - placed[name].hour) / 24 for name, hour in arrived.items() if hour >= 240]
    kpis = world.kpis()
    assert kpis["service_level"] == approx(
        sum(arrived.get(name, 1e9) <= at for name, at in due.items()) / len(due)
    )
    assert kpis["lead_time_days"] == approx(sum(leads) / len(leads))
    assert kpis["charter_cost_usd"] == 5 * 40 * 11_000
    assert kpis["total_cost_usd"] == approx(kpis["charter_cost_usd"] + 544 * kpis["fuel_m3"])
    assert kpis["co2_tonnes"] == approx(kpis["fuel_m3"] * 0.85 * 3.17)
    assert kpis["so2_tonnes"] == approx(kpis["fuel_m3"] * 0.85 * 0.01)


def test_rough_seas_slow_sailing_and_stop_lifts():
    def kpis(metres):
        world, _ = watched(
            small(**NO_CHANCE | {"waves": {"mean_m": metres, "spread": 0, "seasonal_swing": 0}}), MULTIPRODUCT
        )
        world.advance(9 * 24)
        first_leg = next(
            end - start
            for _, doing, start, end, at in world.base.recorder.activities
            if doing == Activity.SAILING and not at
        )
        return first_leg, len(world.scheduler.trips_under_way), world.kpis()["trip_days"]

    (calm_leg, _, calm_trip), (rough_leg, _, rough_trip), (_, stuck, never) = kpis(1), kpis(4), kpis(5)
    assert rough_leg == approx(calm_leg * 12 / 10)
    assert rough_trip > calm_trip
    assert (stuck, never) == (3, None)


def test_an_installation_closed_at_night_finishes_its_lifts_by_day():
    world, _ = watched(small(start="2027-01-04T02:00:00-03:00"), MULTIPRODUCT)
    world.advance(30 * 24)
    ends = [(end + 5) % 24 for *_, end, place in world.base.recorder.activities if place == "D"]
    assert len(ends) > 5
    assert all(7 <= hour <= 19 for hour in ends)


def test_oilers_refill_at_buoys_and_change_crew_in_port():
    world, _ = watched(small(**ROUGH), SPECIALIST)
    world.advance(60 * 24)
    places = {place for vessel, *_, place in world.base.recorder.activities if vessel.startswith("O")}
    assert {"buoy 1", "channel", "A"} <= places
    assert places & {"B1", "B2"}


def test_cargo_waits_until_it_is_ready():
    world, spy = watched(small(deck={"ready_hours": 30}), MULTIPRODUCT)
    world.advance(20 * 24)
    placed = {report.data["order"]: report.hour for report in spy.received("order.placed")}
    waits = [
        report.hour - placed[order]
        for report in spy.received("berth.loading")
        for order in report.data["orders"]
    ]
    assert 29.75 <= min(waits) < 36


def test_events_rise_in_time_and_id():
    scenario = small()
    world, spy = watched(scenario, MULTIPRODUCT)
    world.advance(10 * 24)
    events = [as_event(report, scenario.start) for report in spy.reports]
    assert all(one["time"] <= later["time"] and one["id"] < later["id"] for one, later in pairwise(events))


def test_what_a_vessel_reports_at_sea_is_true_of_its_voyage():
    scenario = small(**ROUGH)
    world, spy = watched(scenario, MULTIPRODUCT)
    world.advance(30 * 24)
    legs = {
        (vessel, round(start, 6)): end
        for vessel, activity, start, end, at in world.base.recorder.activities
        if activity == Activity.SAILING and at is None
    }
    places = {name: scenario.position(own.at_km) for name, own in scenario.installations.items()}
    where, bound_for, set_out, kinds = {}, {}, {}, Counter()
    for _, hour, kind, data in spy.reports:
        vessel, stop = data.get("vessel"), data.get("installation")
        if kind == "berth.departed":
            where[vessel] = scenario.port.position
        elif kind == "vessel.eta" and stop:
            set_out[vessel], bound_for[vessel] = hour, places[stop]
            assert data["eta"] - hour == approx(legs[vessel, round(hour, 6)] - hour, rel=0.6)
        elif kind == "vessel.arrived":
            assert hour == approx(legs[vessel, round(set_out[vessel], 6)])
            assert bound_for[vessel] == places[stop] or where[vessel] in places.values()
            where[vessel] = places[stop]
        elif kind == "vessel.departed":
            assert where[vessel] == places[stop]
            set_out[vessel], bound_for[vessel] = hour, scenario.port.position
        elif kind == "vessel.position":
            position = data["latitude"], data["longitude"]
            sailed = miles_between(where[vessel], position)
            assert sailed == approx(miles_between(position, bound_for[vessel]), rel=0.001)
            assert hour < legs[vessel, round(set_out[vessel], 6)]
            assert data["knots"] == approx(sailed / (hour - set_out[vessel]), rel=0.3)
        else:
            continue
        kinds[kind] += 1
    assert len(kinds) == 5
    assert kinds["vessel.arrived"] - kinds["vessel.departed"] in range(4)


@pytest.mark.parametrize("port", [[-21.85, -41.0], [60.8, 4.7], [0, 179.9]])
def test_positions_keep_the_scenarios_distances(port):
    scenario = small(port={"position": port})
    for leg in scenario.legs_km("south"):
        assert 1.852 * miles_between(*map(scenario.position, leg)) == approx(math.dist(*leg), rel=0.001)
    assert scenario.position((0, 111.2)) == approx((port[0] + 1, port[1]), abs=0.001)


def test_the_planner_reads_the_reports_as_they_were_meant_through_breakdowns():
    scenario = small(**ROUGH | {"vessels": {"breakdown_chance": 0.6}})
    world, spy = watched(scenario, MULTIPRODUCT)
    planner, heard = rolling(scenario, MULTIPRODUCT), 0
    for hour in range(0, 25 * 24, 11):
        world.advance(hour)
        for report in spy.reports[heard:]:
            planner.receive(report)
        heard = len(spy.reports)
        situation = Situation(planner.policy.state, planner.policy.settings, world.time)
        assert situation.backlog.keys() == world.base.ashore.keys()
        assert not any(sailing.course.breakdown for sailing in situation.sailings.values())
    assert len(spy.received("vessel.unavailable")) > 3
