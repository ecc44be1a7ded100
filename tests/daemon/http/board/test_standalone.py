import subprocess
import sys
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from replanner import solve
from replanner.model import Order, Problem, Product, Route, Trip, Vessel
from replanner.reports.document import plan_document
from replanner.tables.svpp.generator import generate
from tests.daemon.http.board.page import MARKUP, bar, cells, download_manifest, figure, press, read_csv, rows
from tests.replanner.rolling.desk import one_trip_planned

PROBLEM = Problem(
    products={"deck": Product(0.2, 0.3)},
    routes={"north": Route(("Açu-1", "P2"), (8, 2, 8))},
    trips={"T1": Trip("T1", "north", 10, 6), "T2": Trip("T2", "north", 12, 6)},
    vessels={"V1": Vessel("V1", {"deck": 10})},
    orders={
        "fine": Order("fine", "P2", "deck", 2.5, 50, 4, 2),
        "overdue": Order("overdue", "Açu-1", "deck", 5, -3, 4, 2),
        "huge": Order("huge", "Açu-1", "deck", 99, 50, 4, 2),
    },
)


def document_of(problem):
    return plan_document(problem, solve(problem, "fifo", iterations=1))


def test_writing_the_file_needs_no_web_server():
    check = "import sys, daemon.http.board.standalone; sys.exit('fastapi' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0


def test_shows_the_plan_in_hours_and_offers_no_commands(visit_saved):
    page = visit_saved(document_of(PROBLEM))
    expect(figure(page, "Service level")).to_have_text("33.3%")
    expect(bar(page, "T2")).to_have_accessible_name("Trip T2, route north, no vessel, opens 12.0 h")
    bar(page, "T1").click()
    assert cells(page, "Stops") == [["Açu-1", "19.5 h", "1", "1"], ["P2", "23.0 h", "1", "0"]]
    assert cells(page, "Manifest") == [
        ["overdue", "Açu-1", "deck", "5", "Late"],
        ["fine", "P2", "deck", "2.5", "On time"],
    ]
    expect(page.locator(".fill")).to_have_text("deck7.5 of 10")
    for command in ("Pin", "What if…", "Pause"):
        expect(page.get_by_role("button", name=command, exact=True)).to_have_count(0)


def test_finds_orders_by_name_place_or_reason(visit_saved):
    page = visit_saved(document_of(PROBLEM))
    names = rows(page, "Orders").locator("td:first-child")
    expect(names).to_have_text(["huge", "overdue"])
    for text, found in {"ACU late": ["overdue"], "larger than": ["huge"], "Fine": ["fine"]}.items():
        page.get_by_label("Search orders").fill(text)
        expect(names).to_have_text(found)
    page.get_by_label("Search orders").fill("P2")
    press(page, "Show all")
    expect(names).to_have_text(["fine"])


@pytest.mark.parametrize(("locale", "separator", "quantity"), [("en-GB", ",", "2.5"), ("pt-BR", ";", "2,5")])
def test_the_manifest_suits_the_readers_spreadsheet(visit_saved, locale, separator, quantity):
    page = visit_saved(document_of(PROBLEM), locale=locale)
    bar(page, "T1").click()
    name, content = download_manifest(page)
    assert (name, content[:3]) == ("manifest-T1.csv", b"\xef\xbb\xbf")
    found = [(row["quantity"], row["due_hour"]) for row in read_csv(content, separator)]
    assert found == [("5", "-3"), (quantity, "50")]


@pytest.mark.parametrize("name", [MARKUP, "__proto__"])
def test_any_name_stays_text(visit_saved, name):
    problem = Problem(
        products={name: Product(0.2, 0.3)},
        routes={name: Route((name,), (8, 8))},
        trips={name: Trip(name, name, 10, 6)},
        vessels={name: Vessel(name, {name: 10})},
        orders={name: Order(name, name, name, 5, 1, 4, 2)},
    )
    page = visit_saved(document_of(problem), title=f"</title>{name}")
    expect(page.locator("h1")).to_have_text(f"</title>{name}")
    bar(page, name).click()
    assert cells(page, "Manifest") == [[name, name, name, "5", "Late"]]
    assert read_csv(download_manifest(page)[1])[0]["vessel"] == name
    expect(page.locator("img")).to_have_count(0)


def test_a_published_plan_shows_its_risks_and_what_is_delivered(visit_saved):
    desk = one_trip_planned()
    desk.order("B", 1, installation="P2")
    desk.plan()
    chances = {"on_time_chance": {"A": 0.8, "B": 0.79}, "missed_window_chance": {"T1": 0.3}}
    page = visit_saved(desk.document | {"risk": {"expected_service_level": 0.795, **chances}})
    expect(figure(page, "Expected")).to_have_text("79.5%")
    [[order, status, *_, reason]] = cells(page, "Orders")
    assert (order, status, "79%" in reason) == ("B", "At risk", True)
    expect(bar(page, "T1")).to_contain_class("doubtful")

    desk.tell("berth.departed", at=12, trip="T1", vessel="V1")
    desk.tell("order.delivered", at=20, order="A")
    desk.plan(now=20)
    page = visit_saved(desk.document)
    bar(page, "T1").click()
    assert [(row[0], row[-1]) for row in cells(page, "Manifest")] == [("A", "Delivered"), ("B", "On time")]


def test_an_empty_plan_says_so(visit_saved):
    page = visit_saved(document_of(replace(PROBLEM, trips={}, vessels={}, orders={})))
    expect(page.locator("#timeline")).to_contain_text("No vessels and no berth windows")
    expect(page.locator("#orders")).to_contain_text("No open orders")


def test_thousands_of_orders_make_a_small_page_in_which_each_can_be_found(visit_saved):
    problem = generate(installations=135, vessels=36, products=4, seed=1)
    assert len(problem.orders) >= 3000
    page = visit_saved(document_of(problem))
    page.get_by_role("radio", name="All").check()
    expect(rows(page, "Orders")).to_have_count(50)
    assert page.locator("*").count() < 2500
    press(page.locator("#orders"), "Show more")
    expect(rows(page, "Orders")).to_have_count(250)
    last = list(problem.orders)[-1]
    page.get_by_label("Search orders").fill(last)
    expect(rows(page, "Orders").locator("td").first).to_have_text(last)


def test_a_narrow_window_needs_no_sideways_scrolling(visit_saved):
    page = visit_saved(document_of(PROBLEM), viewport={"width": 390, "height": 600})
    bar(page, "T1").click()
    expect(page.get_by_role("heading", name="Trip T1")).to_be_in_viewport()
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_shows_warnings_and_a_voyage_whose_times_are_not_known(visit_saved):
    document = document_of(PROBLEM) | {"warnings": ["vessel V1 has broken down"]}
    unknown = {"arrives": None, "leaves": None}
    trip = document["trips"][0]
    trip |= {"status": "sailing", "returns": None, "stops": [trip["stops"][0], trip["stops"][1] | unknown]}
    page = visit_saved(document)
    expect(page.locator("#warnings")).to_contain_text("Vessel V1 has broken down.")
    expect(page.locator("#orders")).to_contain_text("Arrival unknown")
    bar(page, "T1").click()
    assert cells(page, "Stops")[1][:2] == ["P2", "Not known"]
    fine = read_csv(download_manifest(page)[1])[1]
    assert (fine["order"], fine["arrives_hour"], fine["hours_late"]) == ("fine", "", "")
