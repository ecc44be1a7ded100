"""Speeds, fuel, hire, own stops, waits and positions, as people write them and get them wrong."""

import pytest

from replanner.errors import InputError
from replanner.settings import Settings
from replanner.tables.conventions import Conventions
from replanner.tables.findings import Findings
from replanner.tables.plain.reader import read_plain
from replanner.tables.reading.discovery import tables_at
from tests.replanner.tables.sample_tables import RATES, read, saved

TERMS = {
    "min_knots": 10,
    "knots": 12,
    "max_knots": 14.5,
    "sailing_fuel": 12.9,
    "working_fuel": 4,
    "waiting_fuel": 3,
    "hire_per_day": 14500,
    "hired_until": "2027-01-20T23:59:59Z",
}
WINDOW = "2027-01-13 14:00,12"
ORDERS = "order,installation,product,quantity,due"


def base(itineraries="route", **sections):
    """C has no position."""
    usual = {
        "products": {"deck": RATES, "fuel": RATES},
        "ports": {"Mongstad": {"position": [60.86, 4.71]}},
        "installations": {"A": {"position": [60.6, 3.7]}, "B": {"position": [61, 2.3]}, "C": {}},
        "routes": {"west": {"stops": ["A", "B"]}},
        "prices": {"fuel_per_tonne": 600},
        "planning": {"itineraries": itineraries},
    }
    return Settings(**usual | sections)


@pytest.fixture
def stated(tmp_path):
    def data_in(settings=None, findings=None, **tables):
        facts = read(saved(tmp_path, tables), settings or base(), findings).facts
        return [fact.data.model_dump(mode="json", exclude_none=True) for fact in facts]

    return data_in


@pytest.fixture
def fault(stated, tmp_path):
    def fault_in(settings=None, **tables):
        with pytest.raises(InputError) as refusal:
            stated(settings, **tables)
        return str(refusal.value).replace(f"{tmp_path}/", "")

    return fault_in


@pytest.fixture
def notes(stated):
    def notes_on(settings=None, **tables):
        stated(settings, findings := Findings(), **tables)
        return "\n".join(findings.notes)

    return notes_on


@pytest.mark.parametrize(
    "table",
    [
        f"vessel,deck,fuel,{','.join(TERMS)}\nV,60,900,10,12,14.5,12.9,4,3,14500,2027-01-20",
        "Vessel,Deck,Fuel (m3),Speed (min),Speed (kn),Speed (max),Fuel (sailing),Fuel (working),"
        "Standby consumption (t/day),Day rate,Hire ends\n"
        "V,60,900,10 kn,12 kn,14.5 kts,12.9 t/day,4,3,$14500/day,20 Jan 2027",
        "Barco;deck;fuel;Velocidade mínima;Velocidade (nós);Velocidade máxima;Consumo navegando (t/dia);"
        "Consumo em operação;Consumo em espera;Taxa diária;Afretado até\n"
        "V;60;900;10;12;14,5;12,9;4;3;R$ 14.500,00;20/01/2027",
        "Fartøy;deck;fuel;Min. fart;Marsjfart;Maks fart;Forbruk seiling (tonn/døgn);Forbruk ved lossing;"
        "Forbruk venting;Dagrate;Innleid til\nV;60;900;10;12;14,5;12,9;4;3;14 500;20.01.2027",
        f"vessel,product,capacity,{','.join(TERMS)}\n"
        "V,deck,60,10,12,14.5,12.9,,,,\nV,fuel,900,,12,,,4,3,14500,2027-01-20",
    ],
)
def test_a_vessels_terms_are_never_a_products_capacity(stated, table):
    assert stated(vessels=table) == [{"vessel": "V", "capacity": {"deck": 60, "fuel": 900}, **TERMS}]


def test_fuel_burnt_under_a_heading_that_is_not_known_is_no_cargo(stated, notes):
    table = "vessel,deck,Fuel (t/day)\nV,60,12"
    assert stated(vessels=table) == [{"vessel": "V", "capacity": {"deck": 60}}]
    assert "call it 'sailing_fuel'" in notes(vessels=table)
    assert "did you mean 'sailing_fuel'" in notes(vessels="vessel,deck,saling_fuel\nV,60,12")


@pytest.mark.parametrize(
    ("headings", "cells", "cause"),
    [
        ("knots", "120", "column 'knots': '120' is an impossible speed: it must be from 1 to 40"),
        ("Top speed", "0", "column 'Top speed': '0' is an impossible speed"),
        ("min_knots,max_knots", "14,10", "column 'min_knots': '14' is above the vessel's max_knots of 10"),
        ("Speed (km/h)", "22", "column 'Speed (km/h)': '22' must be in knots"),
        ("sailing_fuel (kg/h)", "540", "column 'sailing_fuel (kg/h)': '540' must be in tonnes a day"),
        ("Hire (month)", "450000", "column 'Hire (month)': '450000' must be in money a day"),
        ("waiting_fuel", "-1", "column 'waiting_fuel': '-1' must not be negative"),
    ],
)
def test_terms_that_cannot_be_are_told_by_cell(fault, headings, cells, cause):
    assert fault(vessels=f"vessel,deck,{headings}\nV,60,{cells}").startswith(f"vessels.csv, row 2, {cause}")


def test_a_vessels_rows_must_agree(fault):
    table = "vessel,product,capacity,knots\nV,deck,60,12\nV,fuel,9,11"
    assert fault(vessels=table).endswith("row 3, column 'knots': '11' is not the vessel's knots in row 2")


@pytest.mark.parametrize("stops", ["B; A", "b > a", "Mongstad > B > A > port", '"B, A"'])
@pytest.mark.parametrize("headings", ["stops,may_wait_hours", "Paradas,Pode esperar (h)", "Stopp,Kan vente"])
def test_a_window_with_its_own_stops_needs_no_route(stated, headings, stops):
    table = f"trip,opens,hours,{headings}\nT,{WINDOW},{stops},6:30\nW,Monday 08:00,12,{stops},6.5"
    for window in stated(base("fixed"), windows=table):
        assert (window["stops"], window["may_wait_hours"], "route" in window) == (["B", "A"], 6.5, False)


def test_only_free_itineraries_let_a_window_name_no_place(stated, fault):
    table = f"trip,opens,hours\nT,{WINDOW}"
    assert stated(base("free"), windows=table) == [
        {"trip": "T", "opens": "2027-01-13T14:00:00Z", "hours": 12}
    ]
    assert "the header lacks 'route'" in fault(windows=table)
    assert "did you mean it by 'rout'" in fault(
        base("free"), windows=f"trip,opens,hours,rout\nT,{WINDOW},west"
    )
    assert "a route or stops" in fault(windows=f"trip,opens,hours,route,stops\nT,{WINDOW},,")


def test_windows_without_routes_are_known_by_their_header(stated):
    assert stated(base("free"), week3=f"trip,opens,hours\nT,{WINDOW}")[0]["trip"] == "T"


def test_beside_a_route_a_destination_is_only_a_remark(stated):
    assert (
        "stops" not in stated(windows=f"trip,opens,hours,route,Destination\nT,{WINDOW},west,Troll field")[0]
    )


def test_call_hours(stated, fault):
    assert fault(installations="installation,call_hours\nA,n/a").startswith(
        "installations.csv, row 2, column"
    )
    assert stated(installations="Installasjon;Anløpstid\nA;0:30") == [
        {"installation": "A", "call_hours": 0.5}
    ]


@pytest.mark.parametrize(
    ("itineraries", "table", "text", "column"),
    [
        ("route", "routes", "route,stops,sail_hours\nr,A; C,4; 1; 5", "route"),
        ("route", "windows", f"trip,opens,hours,stops\nT,{WINDOW},A; C", "stops"),
        ("fixed", "windows", f"trip,opens,hours,stops\nT,{WINDOW},A; C", "stops"),
        ("free", "orders", f"{ORDERS}\n1,C,deck,1,2027-01-20\n2,C,deck,1,2027-01-20", "installation"),
    ],
)
def test_a_missing_position_is_told_once_where_it_is_needed(fault, itineraries, table, text, column):
    message = fault(base(itineraries), **{table: text})
    assert message.startswith(f"{table}.csv, row 2, column '{column}': ")
    assert "needs a position for 'C'" in message


def test_a_configured_route_with_an_unplaced_stop_is_told_at_its_window(fault, stated):
    routes = {"r": {"stops": ["A", "C"], "sail_hours": [4, 1, 5]}}
    table = f"trip,opens,hours,route\nT,{WINDOW},r"
    assert "column 'route': 'r' needs a position for 'C'" in fault(base(routes=routes), windows=table)
    assert stated(base(routes=routes), windows=table, installations="installation,position\nC,61; 3")


def test_no_position_is_needed_for_stated_legs_or_for_an_order_that_is_delivered(stated):
    routes = {"r": {"stops": ["A", "C"], "sail_hours": [4, 1, 5]}}
    assert stated(base("fixed", routes=routes), windows=f"trip,opens,hours,stops\nT,{WINDOW},A; C")
    delivered = f"{ORDERS},delivered\n1,C,deck,1,2027-01-20,2027-01-19 08:00"
    assert len(stated(base("free"), windows=f"trip,opens,hours\nT,{WINDOW}", orders=delivered)) == 3


def test_a_position_that_the_daemon_may_know_gets_only_a_note(tmp_path):
    findings = Findings()
    saved(tmp_path, {"orders": f"{ORDERS}\n1,C,deck,1,2027-01-20"})
    tables = tables_at(tmp_path, Conventions(timezone="UTC"), findings)
    assert len(read_plain(tables, base("free"), findings, whole_network=False).facts) == 1
    assert "no position is known here for 'C'" in findings.notes[0]


@pytest.mark.parametrize(
    ("headings", "cells"), [("lat,lon", "3.5,60.77"), ("position", "3.5; 60.77"), ("lat,lon", "3°30'E,60.77")]
)
def test_latitude_and_longitude_that_look_swapped(fault, headings, cells):
    message = fault(installations=f"installation,{headings}\nC,{cells}")
    assert message.startswith(f"installations.csv, row 2, column '{headings.split(',')[0]}'")
    assert "swapped" in message


def test_a_position_with_a_wrong_sign(fault):
    message = fault(installations="installation,lat,lon\nC,-60.77,3.5")
    assert message.startswith("installations.csv, row 2, column 'lat'")
    assert ("minus sign" in message, "[60.77, 3.5] would be" in message) == (True, True)


def test_an_installation_far_from_the_port_is_noted(notes):
    assert "from the port: check its position, [70.77, 3.5]" in notes(
        installations="installation,lat,lon\nC,70.77,3.5"
    )


def test_where_every_position_looks_swapped_it_may_be_the_ports(fault):
    settings = base(ports={"M": {"position": [4.71, 60.86]}}, installations={}, routes={})
    message = fault(settings, installations="installation,lat,lon\nA,60.6,3.7\nB,61,2.3")
    assert ("[ports]" in message, "swapped" in message, "\n" in message) == (True, True, False)


def test_a_fuel_rate_with_no_price_is_noted(notes):
    table = "vessel,deck,fuel,sailing_fuel\nV,60,0,12"
    assert "fuel_per_tonne" in notes(base(prices={}), vessels=table)
    assert notes(vessels=table) == ""


@pytest.mark.parametrize(("cost", "is_noted"), [("4", True), ("4000", False), ("", False)])
def test_costs_too_small_to_sail_for_are_noted(notes, cost, is_noted):
    orders = f"{ORDERS},refuse_cost\n1,A,deck,30,2027-01-20,{cost}"
    noted = notes(vessels="vessel,deck,fuel,sailing_fuel\nV,60,0,12", orders=orders)
    assert ("at most 6, and 12 hours' sailing about 3,600" in noted, bool(noted)) == (is_noted, is_noted)
