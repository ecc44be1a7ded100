"""Installations, routes without hours, weekly windows, closures and deliveries, as people write them."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from replanner.errors import InputError
from replanner.settings import Settings
from replanner.tables.cells.degrees import LATITUDE, LONGITUDE, parse_degrees, parse_position
from replanner.tables.cells.open_hours import parse_open_hours
from replanner.tables.findings import Findings
from tests.replanner.tables.sample_tables import SETTINGS, TABLES, content, read, saved

WITH_PORT = Settings(products=SETTINGS.products, ports={"Macaé": {"position": [-22.4, -41.8]}})
MONDAYS = {"trip": "T1", "route": "north", "weekdays": ["monday"], "at": "08:00", "hours": 12}


@pytest.fixture
def stated(tmp_path):
    """The type and the data of each fact in some tables."""

    def facts_in(settings=SETTINGS, findings=None, **tables):
        facts = read(saved(tmp_path, tables), settings, findings, timezone="Europe/Oslo").facts
        return [(fact.type, fact.data.model_dump(mode="json", exclude_none=True)) for fact in facts]

    return facts_in


@pytest.mark.parametrize(
    "cell",
    [
        "-22.5, -40.175",
        "-22,5; -40,175",
        "-22.500 -40.175",
        "22°30'S 040°10,5'W",
        "S 22 30 O 40 10.5",
        "22º30'00\"S, 40º10'30\"V",
        "22-30.0s/40-10.5w",
        "40°10.5'W 22°30'S",
        "S 22 30 / W 40 10,5",
        "22°30'S - 040°10'.5W",
        "(\u201322.5, \u201340.175)",
        "Lat: 22:30:00 Sul, Long: 40:10:30 Oeste",
        "-22 30 -40 10.5",
        "22S30; 40W10.5",
    ],
)
def test_a_position_in_any_notation(cell):
    assert parse_position(cell) == (-22.5, -40.175)


@pytest.mark.parametrize("cell", ["60° 51.7'", "60,86", "60 51.7 N", "60.86 N 4.71 S"])
def test_half_a_position_is_refused(cell):
    with pytest.raises(ValueError, match="is not a"):
        parse_position(cell)


@pytest.mark.parametrize("cell", ["91", "60°61'N", "60°10'E", "-60 N", "N 60 S", "6046.2N", "60.5 30", "nan"])
def test_what_is_no_latitude_is_refused(cell):
    with pytest.raises(ValueError, match="is not a latitude"):
        parse_degrees(cell, LATITUDE)


@settings(derandomize=True, deadline=None)
@given(st.integers(0, 179), st.integers(0, 599), st.sampled_from("EW"))
def test_degrees_and_minutes_are_the_decimal_degrees(degrees, tenths, letter):
    expected = (degrees + tenths / 600) * (1 if letter == "E" else -1)
    assert parse_degrees(f"{degrees}°{tenths / 10}'{letter}", LONGITUDE) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("cell", ["07:30-19:00", "7h30 às 19h", "07.30 til 19.00", "[7.5, 19]", "0730-1900"])
def test_open_hours_in_any_notation(cell):
    assert parse_open_hours(cell) == (7.5, 19)


def test_an_installation_has_a_row_for_each_product(stated):
    table = (
        "Instalação;Lat;Long;Horário;Produto;Horas por unidade;Capacidade;Ponto de pedido;Consumo por dia\n"
        "p-51;22°30'S;40,5 O;7h-19h;deck;0,5;;;\n;;;;água;;900;300;40\nP-99;;;;;;;;\n"
    )
    (_, described), (_, bare) = stated(instalações=table)
    assert bare == {"installation": "P-99"}
    assert described == {
        "installation": "P-51",
        "position": [-22.5, -40.5],
        "open_hours": [7, 19],
        "timezone": "Europe/Oslo",
        "offshore_hours_per_unit": {"deck": 0.5},
        "tanks": {"água": {"capacity": 900, "reorder_point": 300, "use_per_day": 40}},
    }


def test_a_route_needs_no_hours_between_known_positions(stated):
    places = "installation,position\nA,22°S 40°W\nB,\n"
    facts = stated(WITH_PORT, installations=places, routes="route,stop\nr,port\nr,a\nr,port\n")
    assert facts[-1] == ("route.defined", {"route": "r", "stops": ["A"]})
    with pytest.raises(InputError, match="its stop 'B' has no position"):
        stated(WITH_PORT, routes="route,stops\nr,A; B\n")
    with pytest.raises(InputError, match="lacks 'sail_hours'"):
        stated()


def test_a_status_withdraws_and_the_other_rows_may_still_name_what_it_withdraws(stated):
    facts = stated(
        routes="route,stop,hours,status\nwest,W,3,utgått\nwest,port,,\n",
        vessels="vessel,deck,água,mmsi,status\nV1,,,,Withdrawn\nV2,4,,257 123 000,active\n",
        installations="name,status\nP-9,desativada\n",
        orders="order,installation,product,quantity,due\nA,W,deck,1,2027-01-14\n",
    )
    assert facts[:4] == [
        ("installation.withdrawn", {"installation": "P-9"}),
        ("route.withdrawn", {"route": "west"}),
        ("vessel.withdrawn", {"vessel": "V1"}),
        ("vessel.registered", {"vessel": "V2", "capacity": {"deck": 4}, "mmsi": 257123000}),
    ]


@pytest.mark.parametrize(
    ("header", "cells", "more"),
    [
        ("opens;hours", "Monday 08:00;12", {}),
        ("abertura;horas", "segunda-feira às 8h;12", {}),
        ("åpner;stenger", "hver mandag kl. 08.00;20.00", {}),
        ("Ukedag;Fra;Til", "man;08:00;20:00", {}),
        ("Day;Time;hours", "Mondays;8 am;12", {}),
        ("Dia;Início;Duração", "Seg;08:00;12", {}),
        ("opens;closes", "Mon 08:00;Tue 09:00", {"hours": 25}),
        ("opens;hours", "Thu and Mon 08:00;12", {"weekdays": ["monday", "thursday"]}),
        ("opens;hours", "sábado a segunda 08:00;12", {"weekdays": ["monday", "saturday", "sunday"]}),
        (
            "opens;hours",
            "Mon-Wed 08:00 UTC;12",
            {"weekdays": ["monday", "tuesday", "wednesday"], "timezone": "UTC"},
        ),
        ("opens;hours;timezone", "Mon 08:00;12;UTC-3", {"timezone": "Etc/GMT+3"}),
        (
            "Åpner;Timer;Fra;Til",
            "man 08:00;12;04.01.2027;01.03.2027",
            {"from": "2027-01-04", "until": "2027-03-01"},
        ),
        (
            "weekdays;at;hours;from;until;except",
            "monday;08:00;12;2027-01-04;;01/02/2027, 18/01/2027",
            {"from": "2027-01-04", "except": ["2027-01-18", "2027-02-01"]},
        ),
    ],
)
def test_a_window_with_a_weekday_repeats(stated, header, cells, more):
    facts = stated(windows=f"trip;route;{header}\nT1;north;{cells}\n")
    assert facts == [("berth.repeated", MONDAYS | {"timezone": "Europe/Oslo"} | more)]


@pytest.mark.parametrize(
    "windows",
    [
        "trip;route;opens;hours\n01;north;Wed 2027-01-13 14:00;12",
        "trip;route;weekday;opens;hours\n01;north;Wed;2027-01-13 14:00;12",
        "trip;route;weekday;date;time;hours\n01;north;Wed;2027-01-13;14:00;12",
        "trip;route;Ukedag;Dato;Fra;Til\n01;north;ons;13.01.2027;14.00;02.00",
    ],
)
def test_a_window_with_a_date_does_not_repeat(tmp_path, windows):
    assert content(saved(tmp_path)) == content(saved(tmp_path, {"windows": windows}))


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"windows": "trip,route,opens,hours\nT,north,Monday,1"}, "needs a time of day"),
        ({"windows": "trip,route,opens,hours\nT,north,Mondy 08:00,1"}, "is not a date such as"),
        ({"windows": "trip,route,opens,hours\nT,north,every other Monday 08:00,1"}, "is not a date such as"),
        (
            {"windows": "trip,route,opens,hours,status\nT,north,Mon 8h,1,\nT@11/01,,,,cancelled"},
            "T@2027-01-31",
        ),
        ({"orders": "order,installation,product,quantity,due\nA,P-51,deck,1,Monday 08:00"}, "has no date"),
        ({"closures": "berth,vessel,from,until\nQ,V,2027-01-14,2027-01-15"}, "the row's only berth"),
        ({"closures": "berth,from,until\nQ,2027-01-14,"}, "'until': the cell is empty"),
        ({"outages": "vessel,from,until\nV,2027-01-14,2027-01-10"}, "is before it begins"),
        ({"installations": "installation,latitude\nP-51,3"}, "both a 'latitude' and a 'longitude'"),
    ],
)
def test_a_fault_is_named(stated, tables, message):
    with pytest.raises(InputError, match=message):
        stated(**tables)


def test_closures_and_outages(stated):
    closures = "Berço;Plataforma;Data;De;Até\nQ1;;14/01/2027;22:00;06:00\n;p-51;14/01/2027;10:00;12:00\n"
    outages = (
        "vessel,from,until,status\nV1,2027-01-14,2027-01-15,\nV2,2027-01-14,,\nV3,2027-01-14,,cancelled\n"
    )
    midnight = "2027-01-13T23:00:00Z"
    assert stated(interdições=closures, outages=outages) == [
        ("berth.closed", {"berth": "Q1", "from": "2027-01-14T21:00:00Z", "until": "2027-01-15T05:00:00Z"}),
        (
            "installation.closed",
            {"installation": "P-51", "from": "2027-01-14T09:00:00Z", "until": "2027-01-14T11:00:00Z"},
        ),
        ("vessel.unavailable", {"vessel": "V1", "from": midnight, "until": "2027-01-15T23:00:00Z"}),
        ("vessel.unavailable", {"vessel": "V2", "from": midnight}),
        ("vessel.unavailable", {"vessel": "V3", "from": midnight, "until": midnight}),
    ]


@pytest.mark.parametrize(
    ("header", "cells", "is_placed", "delivery"),
    [
        ("status", "delivered", False, {}),
        ("delivered", "x", False, {}),
        ("status;delivered", "delivered;12", False, {}),
        ("delivered at", "2027-01-14 20:00", True, {"at": "2027-01-14T19:00:00Z"}),
        ("Levert;Kl.", "14.01.2027;20.00", True, {"at": "2027-01-14T19:00:00Z"}),
        ("Situação;Entregue em", "entregue;14/01/2027", True, {"at": "2027-01-14T07:00:00Z"}),
        ("delivered", "2027-01-13", True, {"at": "2027-01-13T22:59:59Z"}),
        ("delivered", "2027-01-15", True, {"at": "2027-01-14T23:00:00Z"}),
        ("status;delivered quantity", "partly delivered;5", True, {"quantity": 5}),
        ("delivered;quantity delivered", "2027-01-14;5", True, {"quantity": 5, "at": "2027-01-14T07:00:00Z"}),
    ],
)
def test_when_and_how_much_was_delivered(stated, header, cells, is_placed, delivery):
    orders = f"order;installation;product;quantity;due;{header}\nA;P-51;deck;12;2027-01-14 08:00;{cells}\n"
    *placed, last = stated(orders=orders)
    if day := last[1].pop("between", None):
        assert day[0] <= last[1]["at"] <= day[1]
    assert bool(day) == ("at" in delivery and not cells.endswith(("20:00", "20.00")))
    assert (len(placed), last) == (is_placed, ("order.delivered", {"order": "A"} | delivery))


def test_a_delivered_row_need_not_be_whole(stated):
    orders = "order,installation,product,quantity,due,delivered\nA,gone,deck,,,2027-01-14 08:00\n"
    assert stated(orders=orders) == [("order.delivered", {"order": "A", "at": "2027-01-14T07:00:00Z"})]


def test_other_sheets_beside_the_tables_are_still_passed_over(tmp_path):
    others = {
        "crew": "Name,Status\nKari,withdrawn\n",
        "ships seen": "Name,Latitude,Longitude\nV9,60,4\n",
        "quay use": "berth,from,until\nQ1,2027-01-13 08:00,2027-01-14 08:00\n",
        "closures": "What,When\nOffice,Christmas\n",
    }
    plainly, findings = content(saved(tmp_path, TABLES)), Findings()
    assert content(saved(tmp_path, others), findings=findings) == plainly
    assert ["closures.csv, row 1: the header lacks 'from'" in note for note in findings.notes] == [True]
