"""A daemon that comes to plan voyages compiles for them first, and publishes their itineraries."""

from unittest.mock import Mock

import pytest

from daemon.config import PlanningSettings
from daemon.planning.publisher import Publisher
from daemon.planning.worker import Worker
from tests.daemon.base import at, event, manifests, opening
from tests.daemon.harness import daemon_in
from tests.replanner.rolling.desk import no_search
from tests.replanner.rolling.voyage_desk import VoyageDesk, sailing


def fuelled():
    rates = {"min_knots": 10, "max_knots": 14, "sailing_fuel": 12}
    return event("vessel.registered", 1, vessel="V1", capacity={"deck": 40}, eta=at(0), **rates)


def test_the_first_fuel_rate_warms_up_each_worker_before_it_solves(tmp_path, monkeypatch):
    warmed, warm_up_further = [], Worker.warm_up_further

    def noted(worker, warm_up):
        if is_new := warm_up_further(worker, warm_up):
            warmed.append(worker)
        return is_new

    monkeypatch.setattr(Worker, "warm_up_further", noted)
    planning = {"method": "auto", "idle_seconds": 0}
    with daemon_in(tmp_path, search_steps=200, planning=planning, prices={"fuel_per_tonne": 600}) as base:
        assert (base.plan_after(*opening())["voyage_cost"], warmed) == (0, [])
        assert base.post("/v1/what-if", json=[fuelled()]).json()["difference"]["voyage_cost"] > 0
        plan = base.plan_after(fuelled())
        assert warmed == [
            base.services.leadership.leading.what_ifs.background.worker,
            base.services.health.worker,
        ]
        assert (manifests(plan), plan["fallback"]) == ({"T1": ("V1", {"A", "B"})}, None)
        assert (plan["trips"][0]["return_knots"], base.status()["ready"]) == (10, True)


def test_a_method_that_cannot_plan_voyages_says_so_and_the_repaired_plan_stands(base):
    base.plan_after(*opening())
    plan = base.plan_after(fuelled())
    assert manifests(plan) == {"T1": ("V1", {"A", "B"})}
    assert "method fifo cannot plan for" in plan["fallback"]["detail"]


def test_voyages_are_improved_day_by_day():
    assert PlanningSettings().voyage_improvers == ("auto", "rf-days")


@pytest.mark.parametrize(
    ("change", "is_needed"),
    [
        ({}, False),
        ({"wait_hours": 4.1}, False),
        ({"wait_hours": 6}, True),
        ({"stops": ("P3", "P1")}, True),
        ({"knots": (10, 10, 12)}, True),
    ],
)
def test_another_itinerary_is_worth_a_version(change, is_needed):
    desk = VoyageDesk(solver=no_search)
    desk.vessel("V1")
    desk.trip("T1", 20, may_wait_hours=10)
    desk.order("A")
    desk.order("B", installation="P3")
    planned = sailing("V1", "AB", ["P1", "P3"], 10, wait_hours=4)
    desk.publish(T1=planned)
    publisher = Publisher(Mock(), Mock(), Mock(latest=Mock(document=desk.document)), Mock())
    desk.tell("vessel.eta", vessel="V1", eta=2)
    desk.publish(1, T1=planned._replace(itinerary=planned.itinerary._replace(**change)))
    assert publisher.is_needed(desk.document) == is_needed
