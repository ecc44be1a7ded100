import csv
from datetime import datetime

import pytest
from openpyxl import load_workbook

from daemon.cli.solving.solve_output import print_plan
from replanner.model import Assignment, Itinerary, Order, Problem, Product, Route, Trip, Vessel, evaluate
from replanner.reports import plan_document
from replanner.tables.conventions import Conventions
from replanner.tables.writing.plan_files import write_plan
from tests.replanner.rolling.desk import Desk, fifo

TRIPS = ["plan", "a/b", "a?b", "History", "x" * 40, "X" * 41]
ORDERS = ["007", "=1+1", "#N/A", "1e5", "Açu", "2027-01-04"]


@pytest.fixture(scope="module")
def plan():
    """Each trip has room for one order, and one order is left over."""
    desk = Desk(fifo)
    for number, (trip, order) in enumerate(zip(TRIPS, ORDERS, strict=True)):
        desk.vessel(f"V{number}", deck=3)
        desk.trip(trip, 10 + number)
        desk.order(order, 2.5)
    desk.order("huge", 99)
    desk.plan()
    return desk.document


def test_in_a_workbook_each_trip_has_a_sheet_and_names_stay_text(plan, tmp_path):
    write_plan(plan, tmp_path / "plan.xlsx", Conventions(timezone="America/Sao_Paulo"))
    workbook = load_workbook(tmp_path / "plan.xlsx")
    titles = ["plan (2)", "a_b", "a_b (2)", "History (2)", "x" * 31, "X" * 27 + " (2)"]
    assert workbook.sheetnames == ["Plan", "Unplanned", *titles]
    assert [workbook[title]["A2"].value for title in titles] == TRIPS
    orders = [workbook[title]["E2"] for title in titles]
    assert {(cell.value, cell.data_type) for cell in orders} == {(name, "s") for name in ORDERS}
    assert (workbook["a_b"]["G2"].value, workbook["Unplanned"]["A2"].value) == (2.5, "huge")
    opens = [cell.value for cell in workbook["Plan"]["F"][:2]]
    assert opens == ["opens (America/Sao_Paulo)", datetime.fromisoformat("2027-01-04 07:00")]


def test_in_a_folder_no_two_trips_share_a_file(plan, tmp_path):
    write_plan(plan, tmp_path / "out", Conventions())
    manifests = [path.read_text().splitlines() for path in (tmp_path / "out").glob("manifest-*.csv")]
    assert sorted(row.split(",")[0] for _, row in manifests) == sorted(TRIPS)


def test_one_csv_file_lists_every_order_as_brazilian_excel_expects(plan, tmp_path):
    write_plan(plan, tmp_path / "plan.csv", Conventions(decimal="comma"))
    rows = list(csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines(), delimiter=";"))
    assert {row["order"] for row in rows} == {*ORDERS, "huge", "'=1+1"} - {"=1+1"}
    assert (rows[0]["quantity"], rows[-1]["trip"], "larger" in rows[-1]["why_unplanned"]) == ("2,5", "", True)


@pytest.fixture(scope="module")
def voyage_plan():
    """Out to B at 10 knots, on to A at 12 and home at 14. The legs take 5, 1 and 4 h at 12 knots."""
    vessel = Vessel("V", {"deck": 9}, min_knots=10, max_knots=14, sailing_fuel=24, hire_per_day=240)
    problem = Problem(
        products={"deck": Product(0, 1)},
        routes={"r": Route(("B", "A"), (5, 1, 4))},
        trips={name: Trip(name, "r", 0, 8) for name in ("T", "idle")},
        vessels={"V": vessel},
        orders={name: Order(name, name[0], "deck", 1, 99, 4, 2) for name in ("A1", "B1", "B2")},
        fuel_per_tonne=100,
    )
    allocation = {"T": Assignment("V", ("A1", "B1"), Itinerary(("B", "A"), (10, 12, 14)))}
    return plan_document(problem, evaluate(problem, allocation))


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def test_a_voyage_has_its_stops_speeds_and_figures_after_the_columns_of_any_plan(voyage_plan, tmp_path):
    earlier = {key: value for key, value in voyage_plan.items() if key != "plans_voyages"}
    earlier["trips"] = [{key: trip[key] for key in trip if key != "miles"} for trip in earlier["trips"]]
    for name, document in (("new", voyage_plan), ("old", earlier)):
        write_plan(document, tmp_path / name, Conventions())
        write_plan(document, tmp_path / name / "all.csv", Conventions())
    for name in ("plan.csv", "manifest-T.csv", "all.csv"):
        for new, old in zip(*(rows_of(tmp_path / age / name) for age in ("new", "old")), strict=True):
            assert list(new.items())[: len(old)] == list(old.items()) != list(new.items())
    figures = {"miles": "120", "fuel_tonnes": "9.92", "co2_tonnes": "31.79", "voyage_cost": "1115.95"}
    sailing, idle = rows_of(tmp_path / "new" / "plan.csv")
    assert sailing.items() >= {"stops": "B > A", "knots": "10.0 > 12.0 > 14.0", **figures}.items()
    assert (idle["stops"], idle["miles"]) == ("", "")
    first, second = rows_of(tmp_path / "new" / "manifest-T.csv")
    assert first.items() >= {"order": "B1", "knots": "10", "leaves_hour": "7", **figures}.items()
    assert (second["knots"], second["miles"]) == ("12", "")


def test_solve_prints_each_voyage(voyage_plan, capsys):
    print_plan(voyage_plan, None)
    printed = " ".join(capsys.readouterr().out.split())
    assert "T 120 9.9 31.8 1,115.95 B (10.0) > A (12.0) > port (14.0)" in printed
    assert "Voyage cost 1,115.95 for fuel and hire Sailing 120 miles, 9.9 t of fuel, 31.8 t of CO2" in printed
