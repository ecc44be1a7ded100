import csv
from datetime import datetime

import pytest
from openpyxl import load_workbook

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
