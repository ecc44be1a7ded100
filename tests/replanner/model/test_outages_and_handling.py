"""Planned outages, and deadlines that apply to the end of the cargo work."""

import math
from dataclasses import replace

import pytest

from replanner import solve
from replanner.errors import InfeasiblePlanError, InputError
from replanner.model import (
    Assignment,
    Installation,
    Order,
    Pace,
    Problem,
    Product,
    Route,
    Trip,
    Vessel,
    evaluate,
)
from replanner.model.repair import repair
from replanner.reports.document import plan_document
from replanner.rolling.freeze import with_windows_shortened
from replanner.rolling.pricing import prices
from replanner.rolling.pricing.risk import risk
from replanner.settings import PlanningSettings
from replanner.solvers.bounds.certificate import lower_bounds
from replanner.solvers.budget import Budget

PROBLEM = Problem(
    {"deck": Product(1, 2)},
    {"north": Route(("A",), (10, 10))},
    {"T1": Trip("T1", "north", 10, 6)},
    {"V1": Vessel("V1", {"deck": 10})},
    {"a": Order("a", "A", "deck", 2, 30, 4, 2)},
)
"""T1 opens at hour 10. With the order, it arrives at 22, leaves at 26 and is back at 36."""
SAILS = {"T1": Assignment("V1", ("a",))}
STORM = {"A": Installation(handling_pace=Pace((20, 40), (0, 1)))}


def out_of_service(*outages, problem=PROBLEM):
    return replace(problem, vessels=problem.vessels | {"V1": Vessel("V1", {"deck": 10}, outages=outages)})


@pytest.mark.parametrize("outage", [(1, 10), (36, math.inf)])
def test_a_vessel_sails_before_and_after_an_outage(outage):
    assert evaluate(out_of_service(outage), SAILS).cost == 0


@pytest.mark.parametrize("outage", [(1, 10.1), (15, 16), (35.9, 50), (1, 50)])
def test_no_voyage_overlaps_an_outage(outage):
    problem = out_of_service((0, 0.5), outage, (90, 99))
    with pytest.raises(InfeasiblePlanError, match=r"vessel V1 is back .* h after its outage begins"):
        evaluate(problem, SAILS)
    assert repair(problem, SAILS) == {}


@pytest.mark.parametrize("outages", [[(5, 3)], [(1, 5), (4, 9)], [(math.nan, 1)]])
def test_outages_must_be_in_order(outages):
    with pytest.raises(InputError, match="vessel V1's outages must be in order"):
        out_of_service(*outages)


@pytest.mark.parametrize(
    ("outage", "detail"),
    [
        ((5, 20), "vessel V1 cannot load trip T1 during its outage, which begins in 5 h"),
        (
            (33, 50),
            "vessel V1 would be back from trip T1 3 h too late for its outage, which begins in 33 h",
        ),
    ],
)
def test_the_reason_names_the_outage(outage, detail):
    problem = out_of_service(outage)
    document = plan_document(problem, solve(problem, "fifo"))
    assert document["unplanned"] == [{"order": "a", "reason": "outage", "detail": detail}]


def test_a_change_of_vessel_that_an_outage_forces_is_free():
    charged = [
        prices.change(out_of_service((h, 50)), SAILS, PlanningSettings(), 1).vessel_changed for h in (33, 36)
    ]
    assert list(map(list, charged)) == [[], ["T1"]]


def test_a_frozen_trip_waits_for_the_end_of_an_outage_while_it_can_load():
    def opens(*outages):
        return with_windows_shortened(out_of_service(*outages), SAILS, {"T1": "V1"}).trips["T1"].opens

    assert (opens((5, 13)), opens((5, 15)), opens((5, 13), (30, 40))) == (13, 10, 10)


def test_cargo_that_arrives_in_a_storm_is_late_if_handling_counts():
    assert not evaluate(replace(PROBLEM, installations=STORM), SAILS).late
    problem = replace(PROBLEM, installations=STORM, on_time="handled")
    (late,) = plan_document(problem, evaluate(problem, SAILS))["late"]
    assert (late["hours_late"], late["reason"], late["detail"]) == (
        14,
        "weather_or_night",
        "is handled 14 h late on trip T1: weather or closing hours hold up trip T1 by 18 h",
    )
    assert max(lower_bounds(problem, SAILS, Budget())) == pytest.approx(2)


def test_the_surcharges_count_handling_too():
    later = {"T2": Trip("T2", "north", 16, 6)}
    by_arrival = replace(PROBLEM, trips=PROBLEM.trips | later)
    handled = replace(by_arrival, on_time="handled", orders={"a": replace(PROBLEM.orders["a"], due=29)})
    by_arrival, planning = replace(handled, on_time="arrival"), PlanningSettings()
    assert not prices.priority(by_arrival, {"a": 1}, planning, 1).carried
    assert prices.priority(handled, {"a": 1}, planning, 1).carried.keys() == {("a", "T2")}
    risks = [risk(problem, later, planning).carried["a", "T2"] for problem in (by_arrival, handled)]
    assert risks[1] > 1.5 * risks[0]
