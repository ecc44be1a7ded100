from collections import defaultdict
from datetime import timedelta

import pytest
from pytest import approx

from digital_twin.policies import dispatcher_for
from digital_twin.scenario.fleet import Fleet
from digital_twin.study.case import Case, replicate
from tests.digital_twin.scenarios import NO_CHANCE, small
from tests.digital_twin.watching import watched

FLEET = Fleet("multiproduct", 3)
POLICIES = ("fifo", "single-trip", "rolling")


def test_with_all_chance_off_the_world_keeps_the_planners_times():
    """Own handling rates, a closed night and a steady rough sea included."""
    sea = {"mean_m": 3, "spread": 0, "seasonal_swing": 0, "forecast_spread": 0, "forecast_hours": 168}
    scenario = small(**NO_CHANCE | {"waves": sea})
    world, spy = watched(scenario, Fleet("specialist", 4, oilers=0), "rolling")
    plans, policy, replan = {}, spy.dispatcher.policy, spy.dispatcher.policy.replan

    def recorded(now, solver):
        plans[(now - scenario.start) / timedelta(hours=1)] = plan = replan(now, solver)
        return plan

    policy.replan = recorded
    world.advance(28 * 24)
    delivered = {report.data["order"]: report.hour for report in spy.received("order.delivered")}
    places = {report.data["order"]: report.data["installation"] for report in spy.received("order.placed")}
    anchored = [(r.data["vessel"], r.hour) for r in spy.received("vessel.eta") if r.hour == r.data["eta"]]
    loadings = spy.received("berth.loading")[:-3]
    assert len(loadings) > 10
    for _, now, _, manifest in loadings:
        trip = plans[now].trips[manifest["trip"]]
        back = next(hour for vessel, hour in anchored if vessel == trip.vessel and hour > now)
        assert back == approx(now + trip.returns, abs=1e-4)
        for order in places.keys() & trip.orders:
            assert delivered[order] == approx(now + trip.arrivals[places[order]], abs=1e-4)


@pytest.mark.parametrize("policy", POLICIES)
def test_a_policy_knows_nothing_but_what_it_has_heard(policy):
    """A second dispatcher, with no world behind it, makes the same plans from the same reports."""
    world, spy = watched(small(), FLEET, policy)
    asked, plan = [], spy.plan

    def recorded(now):
        asked.append((len(spy.reports), now, allocation := plan(now)))
        return allocation

    world.scheduler._ask = recorded
    world.advance(14 * 24)
    copy, told = dispatcher_for(policy, small(), FLEET), 0
    assert len(asked) >= 5
    for received, now, allocation in asked:
        for report in spy.reports[told:received]:
            copy.receive(report)
        assert copy.plan(now) == allocation != {}
        told = received


@pytest.mark.parametrize("policy", ["single-trip", "rolling"])
def test_a_low_tank_gets_one_order_at_a_time_and_does_not_run_dry(policy):
    world, spy = watched(
        small(diesel={"used_m3_per_week": 1000}, water={"used_m3_per_week": 900}), FLEET, policy
    )
    world.advance(60 * 24)
    by_tank = defaultdict(list)
    for report in spy.reports:
        for order in (
            report.data.get("orders", ()) if report.type == "berth.loading" else [report.data.get("order")]
        ):
            if order and order.startswith("stock-"):
                by_tank[order.rpartition("-")[0]].append(report.type)
    assert len(by_tank) == 8
    for story in by_tank.values():
        assert story == (["berth.loading", "order.delivered"] * len(story))[: len(story)]
    assert world.kpis()["diesel_stockouts"] == world.kpis()["water_stockouts"] == 0


def test_fifo_calls_the_vessel_that_has_waited_longest():
    world, spy = watched(small(**NO_CHANCE), Fleet("multiproduct", 5))
    world.advance(21 * 24)
    called = [report.data["vessel"] for report in spy.received("berth.loading")]
    assert called[:10] == ["V01", "V02", "V03", "V04", "V05"] * 2


def test_rolling_can_validate_its_plans_and_stays_reproducible():
    case = Case(small(twin={"replications": 5}), FLEET, "rolling", days=14, warmup_days=7)
    kpis = replicate(case, 4)
    assert kpis == replicate(case, 4) != replicate(case, 5)
    assert kpis["service_level"] > 0.6
