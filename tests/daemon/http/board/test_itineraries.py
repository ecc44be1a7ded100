"""A voyage's speeds and cost on the board, and pinning its stops."""

import re

import pytest
from playwright.sync_api import expect

from daemon.monitoring.plan_figures import PlanFigures
from daemon.state import PlanVersion
from replanner.reports.live import published_from
from tests.daemon.base import at, event, order
from tests.daemon.harness import daemon_in
from tests.daemon.http.board.page import bar, cells, figure, press, rows, tab_to
from tests.replanner.reports.test_voyages import as_stored_before_voyages
from tests.replanner.rolling.desk import one_trip_planned

BASE = {
    "ports": {"Base": {"position": [60, 5]}},
    "installations": {
        "P-51": {"position": [61, 4]},
        "P-53": {"position": [61.5, 3]},
        "P-60": {"position": [60, 3]},
    },
    "prices": {"fuel_per_tonne": 600},
    "planning": {"itineraries": "free", "method": "auto"},
}
RATES = {"knots": 12, "min_knots": 10, "max_knots": 14, "sailing_fuel": 12, "hire_per_day": 2400}


def test_a_voyage_is_shown_and_its_stops_are_pinned_by_keyboard(tmp_path, visit):
    with daemon_in(tmp_path, search_steps=2000, **BASE) as base:
        plan = base.plan_after(
            event("vessel.registered", vessel="V1", capacity={"deck": 40}, eta=at(13), **RATES),
            event("berth.scheduled", trip="T1", opens=at(10), hours=8, may_wait_hours=6),
            order("A"),
            order("B", installation="P-53"),
        )
        assert base.metric("plan_fuel_tonnes", stage="planned") == pytest.approx(plan["fuel_tonnes"])
        assert base.metric("plan_seamiles", stage="under_way") == 0 < plan["fuel_tonnes"]
        page = visit(base.base_url)
        expect(figure(page, "Fuel and hire")).to_have_text(f"{plan['voyage_cost']:,.0f}")
        expect(bar(page, "T1")).to_have_accessible_name(re.compile("^Trip T1, no route, planned"))
        bar(page, "T1").click()
        details, (trip,) = page.locator("#details"), plan["trips"]
        expect(details).to_contain_text(f"Miles{trip['miles']:,.0f}")
        expect(details).to_contain_text("Loading startsMon 4 Jan 13:00")
        stops = [[stop["installation"], f"{stop['knots']:.1f}"] for stop in trip["stops"]]
        assert [row[:2] for row in cells(page, "Stops")] == stops
        (first, _), (second, _) = stops

        tab_to(page, details.get_by_role("button", name="Edit itinerary"))
        for key in "Enter", "ArrowRight", "Enter":
            page.keyboard.press(key)
        expect(details.get_by_role("button", name=f"Call at {first} later")).to_be_focused()
        page.get_by_label("Add a stop").select_option("P-60")
        press(details, "Add")
        tab_to(page, details.get_by_role("button", name="Pin itinerary"))
        page.keyboard.press("Enter")
        expect(page.locator("#pins")).to_contain_text(f"Itinerary {second}, {first}, P-60 on trip T1")
        expect(page.locator("#changes")).to_contain_text(
            f"Trip T1 also calls at P-60, and makes its stops in the order {second}, {first}, P-60"
        )
        expect(details.get_by_role("button", name="Edit itinerary")).to_be_focused()

        press(details, "Edit itinerary")
        press(details, f"Remove {first}")
        press(details, "Cancel")
        expect(rows(page, "Stops")).to_have_count(3)
        press(details, f"Unpin itinerary {second}, {first}, P-60")
        expect(page.locator("#changes")).to_contain_text("Trip T1 no longer calls at P-60")

        press(page, "What if…")
        page.get_by_label("An extra trip").check()
        press(page, "Work it out")
        expect(rows(page, "Difference").last).to_contain_text("Miles")


def test_a_plan_that_an_earlier_release_stored_is_shown_with_no_miles(visit_saved):
    old = as_stored_before_voyages(one_trip_planned().document)
    assert PlanFigures(PlanVersion(published_from(old), old, "")).sailing("miles", "planned") is None
    page = visit_saved(old)
    bar(page, "T1").click()
    assert cells(page, "Stops")[0] == ["P1", "Mon 4 Jan 19:00", "1", "0"]
    expect(page.get_by_text("Miles")).to_have_count(0)
