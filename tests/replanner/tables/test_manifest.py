import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from replanner.tables.writing.manifest import file_name, manifest_csv
from replanner.tables.writing.plan_tables import PlanTables
from tests.daemon.http.board.page import read_csv
from tests.replanner.rolling.desk import Desk, fifo


@pytest.fixture
def desk():
    """T1 opens at 10:00 for P1 and P2."""
    desk = Desk(fifo)
    desk.vessel("V1", deck=40)
    desk.trip("T1", 10)
    return desk


def manifest(desk, **options):
    desk.plan()
    return manifest_csv(desk.document, desk.entry("T1"), **options).encode()


def renamed(desk, name):
    """The manifest of one order, by any name: tables allow some that events do not."""
    desk.order("A")
    desk.plan()
    document = desk.document | {"orders": {name: desk.document["orders"]["A"]}}
    return manifest_csv(document, desk.entry("T1") | {"orders": [name]}).encode()


def test_lists_the_cargo_in_sailing_order_as_excel_expects_it(desk):
    desk.order("A", 2.5, installation="P2", due=20)
    desk.order("Açu", 5)
    desk.order("C", 10, installation="P2", backload=True)
    assert manifest(desk).decode().split("\r\n") == [
        "\ufefftrip,vessel,stop,installation,order,product,quantity,direction,arrives_utc,due_utc,hours_late",
        "T1,V1,1,P1,Açu,deck,5,outbound,2027-01-04 19:30,2027-01-08 04:00,0",
        "T1,V1,2,P2,A,deck,2.5,outbound,2027-01-04 23:00,2027-01-04 20:00,3",
        "T1,V1,2,P2,C,deck,10,backload,2027-01-04 23:00,2027-01-08 04:00,0",
        "",
    ]


def test_an_order_stays_late_once_it_is_delivered(desk):
    dues = {"late": 17, "timely": 30, "cancelled": 17, "aboard": 19}
    for name, due in dues.items():
        desk.order(name, due=due)
    desk.tell("berth.loading", at=10, trip="T1", vessel="V1", orders=list(dues))
    desk.tell("order.cancelled", at=15, order="cancelled")
    desk.tell("vessel.arrived", at=20, vessel="V1", installation="P1")
    desk.tell("order.delivered", at=21, order="late")
    desk.tell("order.delivered", at=21, order="timely")
    hours = {row["order"]: row["hours_late"] for row in read_csv(manifest(desk))}
    assert hours == {"late": "3", "timely": "0", "cancelled": "", "aboard": "1"}
    assert desk.status("late")["hours_late"] == 3
    trips = PlanTables(desk.document).trips()
    assert trips.rows[0][trips.header.index("late")] == 2


def test_decimal_commas_go_with_semicolons(desk):
    desk.order("A.1", 2.5)
    [row] = read_csv(manifest(desk, decimal_comma=True), delimiter=";")
    assert (row["order"], row["quantity"]) == ("A.1", "2,5")


def test_lists_reported_cargo_that_is_off_the_route(desk):
    desk.order("A")
    desk.order("elsewhere", installation="P3")
    desk.tell("berth.loading", trip="T1", vessel="V1", orders=["elsewhere", "A"])
    stops = {row["order"]: row["stop"] for row in read_csv(manifest(desk))}
    assert stops == {"A": "1", "elsewhere": ""}


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", " =1", '"=1'])
def test_a_name_like_a_formula_stays_text(desk, name):
    assert read_csv(renamed(desk, name))[0]["order"] == f"'{name}"


@given(st.text('=+-@,;"\t\r\n aé', min_size=1))
def test_no_cell_is_a_formula_whichever_separator_the_spreadsheet_expects(name):
    desk = Desk(fifo)
    desk.vessel("V1")
    desk.trip("T1", 10)
    content = renamed(desk, name)
    assert read_csv(content)[0]["order"].replace("'", "") == name
    for cell in re.split(r"[,;\t\r\n]", content.decode()):
        assert not cell.lstrip(' "').startswith(tuple("=+-@"))


@pytest.mark.parametrize(
    ("trip", "name"),
    [
        ("Açu 7", "manifest-Acu-7-plan-3.csv"),
        ('../a"\r\nSet-Cookie: b', "manifest-a-Set-Cookie-b-plan-3.csv"),
        ("北", "manifest-plan-3.csv"),
    ],
)
def test_the_file_name_is_plain(trip, name):
    assert file_name(trip, 3) == name
