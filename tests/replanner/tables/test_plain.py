"""Plain tables read the same however they were saved, and every fault is told at once."""

import unicodedata

import pytest

from replanner.errors import InputError
from replanner.settings import Settings
from replanner.tables.findings import Findings
from replanner.tables.sheet import LARGEST_FILE_BYTES, MAX_ROWS
from replanner.times import parse_time
from tests.replanner.tables.sample_tables import SETTINGS, TABLES, as_csv, content, read, saved

PORTUGUESE = {
    "Pedidos de janeiro": "Base de Macaé;;;\n;;;\nPrazo;Nº do Pedido;Obs.;Produto;QUANTIDADE (m³);Cliente\n"
    '14/01/2027 08:00;="007";"duas\nlinhas";Deck;2,5;p-51\n;;;;;\n'
    "03/02/2027 18:30;Açu-1;;Água;1.250;Búzios\xa01\n"
    ";Total;;;1.252,5;\n",
    "frota": "Barco;Produto;Capacidade;Previsão de chegada\n"
    "Sjøfugl;deck;60;13/01/2027 06h\nSjøfugl;água;1.500,5;\n",
    "rotas": 'Rota;Paradas;Horas de navegação\nnorth;P-51, Búzios 1;"7,5; 1,2; 7,9"\n',
    "janelas": "Viagem;Rota;Início;Duração\n01;north;13/01/2027 14:00;12\n",
}
NORWEGIAN = {
    "Ark1": "sep=;\nOrdrenr.;Installasjon;Produkt;Mengde;Frist;Kl.\n"
    "007;P-51;deck;2,5;14.01.2027;08.00\nAçu-1;Búzios 1;água;1\xa0250;03.02.2027;18.30\n",
    "fartøy": "Fartøy\tIMO\tKapasitet (deck)\tÁgua m3\tLedig fra\n"
    "Sjøfugl\t9123456\t60\t1 500,5\t13.01.2027 06.00\n",
    "ruter": "Rute;Rekkefølge;Installasjon;Seilingstid\n"
    "north;3;Mongstad base;7:54\n;1;P-51;7:30\n;2;Búzios 1;1:12\n",
    "seilingsplan": "Tur;Rute;Dato;Fra;Til\n01;north;13.01.2027;14.00;02.00\n",
}
UNCONFIGURED = Settings(products={}, routes={})


@pytest.fixture(scope="module")
def plainly(tmp_path_factory):
    return content(saved(tmp_path_factory.mktemp("plainly")))


def edited(name, right, wrong):
    return TABLES | {name: as_csv(TABLES[name]).replace(right, wrong)}


def test_names_numbers_and_times_come_out_as_written(tmp_path):
    tables = read(saved(tmp_path), timezone="America/Sao_Paulo")
    _route, vessel, eta, window, first, second = (fact.data for fact in tables.facts)
    assert (vessel.vessel, vessel.capacity) == ("Sjøfugl", {"deck": 60, "água": 1500.5})
    assert (eta.eta, window.trip, window.hours) == (parse_time("2027-01-13T09:00Z"), "01", 12)
    assert (first.order, first.quantity, first.due) == ("007", 2.5, parse_time("2027-01-14T11:00Z"))
    assert (second.order, second.installation, tables.routes) == ("Açu-1", "Búzios 1", SETTINGS.routes)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(("delimiter", "line_end"), [(",", "\r\n"), (";", "\r"), ("\t", "\n\n")])
def test_encoding_delimiter_and_line_end_do_not_matter(tmp_path, plainly, encoding, delimiter, line_end):
    assert content(saved(tmp_path, encoding=encoding, delimiter=delimiter, line_end=line_end)) == plainly


@pytest.mark.parametrize("tables", [PORTUGUESE, NORWEGIAN])
def test_language_and_layout_do_not_matter(tmp_path, plainly, tables):
    assert content(saved(tmp_path, tables, "cp1252")) == plainly


def test_decomposed_accents_are_the_same_letters(tmp_path, plainly):
    tables = {unicodedata.normalize("NFD", n): unicodedata.normalize("NFD", t) for n, t in PORTUGUESE.items()}
    assert content(saved(tmp_path, tables)) == plainly


def test_another_code_page_is_refused_until_it_is_named(tmp_path):
    saved(tmp_path, {"orders": as_csv(TABLES["orders"][:2]).replace("007", "Заказ-7")}, "cp1251")
    with pytest.raises(InputError, match=r"line 2: .*neither Unicode nor Windows-1252.*--encoding"):
        read(tmp_path)
    assert read(tmp_path, encoding="windows-1251").facts[0].data.order == "Заказ-7"


def test_every_fault_of_every_table_is_told_at_once(tmp_path):
    orders = "order,installation,product,quantity,due\n"
    orders += "A,P-15,deck,x,2027-01-14\n\nA,P-51,dekc,1,\nB,P-51,deck,2,5,x"
    windows = "trip,route,opens,hours\nT,nort,2027-01-13,12"
    with pytest.raises(InputError) as refusal:
        read(
            saved(
                tmp_path,
                TABLES | {"orders": orders, "windows": windows, "vessels": "vessel,deck,agau\nV,1,2"},
            )
        )
    assert str(refusal.value).replace(f"  {tmp_path}/", "").split("\n") == [
        "9 faults:",
        "vessels.csv, row 1, column 'agau': is no product (did you mean 'água'?)",
        "windows.csv, row 2, column 'route': 'nort' is not one of the routes (did you mean 'north'?)",
        "windows.csv, row 2, column 'opens': '2027-01-13' has no time of day",
        "orders.csv, row 5: 6 cells under a header of 5: put quotation marks around any value that has a ','",
        "orders.csv, row 4, column 'order': 'A' is in row 2 too",
        "orders.csv, row 2, column 'installation': 'P-15' is on no route (did you mean 'P-51'?)",
        "orders.csv, row 2, column 'quantity': 'x' is not a number such as 1234.5 or 1234,5",
        "orders.csv, row 4, column 'product': 'dekc' is not one of the configuration's [products] "
        "(did you mean 'deck'?)",
        "orders.csv, row 4, column 'due': the cell is empty",
    ]


@pytest.mark.parametrize(
    ("name", "right", "wrong", "message"),
    [
        ("orders", "quantity", "quantitiy", r"lacks 'quantity' \(did you mean it by 'quantitiy'\?\)"),
        ("orders", "due", "due,Prazo", "has 'due' twice, as 'due' and 'Prazo'"),
        ("orders", "007", '"007', "row 2: a quotation mark is never closed"),
        ("routes", "north,port,7.9\n", "", "row 3, .*its last row must be the way back"),
        ("routes", "Búzios 1", "P-51", "names an installation twice"),
        ("routes", "sail_hours", "sailing time (min)", "must be in hours"),
        ("windows", "hours", "notes", r"lacks 'hours' or 'closes' \(if it is among 'notes', rename"),
        ("vessels", "deck,água", "a,b", "needs a column for each product"),
        ("vessels", "06:00\n", "06:00\nAs of Monday\n", "row 3, .*'As of Monday' has no capacity"),
    ],
)
def test_a_faulty_table_is_refused(tmp_path, name, right, wrong, message):
    with pytest.raises(InputError, match=message):
        read(saved(tmp_path, edited(name, right, wrong)))


@pytest.mark.parametrize("label", ["Total", "SUM:", "Total da frota"])
def test_the_totals_under_a_fleet_are_no_vessel(tmp_path, plainly, label):
    tables = edited("vessels", "06:00\n", f"06:00\n{label},60,1500.5,\n")
    assert content(saved(tmp_path, tables), findings=(findings := Findings())) == plainly
    assert findings.notes == [f"{tmp_path}/vessels.csv, row 3: passed over as a row of totals"]


def with_column(heading, first, second):
    header, one, two = TABLES["orders"]
    return TABLES | {"orders": [[*header, heading], [*one, first], [*two[:2], "Deck", *two[3:], second]]}


def test_a_status_that_may_end_an_order_is_refused_and_a_strange_one_is_noted(tmp_path):
    with pytest.raises(InputError, match=r"row 2, .*'Cancelada pelo cliente' may mean cancelled"):
        read(saved(tmp_path, with_column("Situação", "Cancelada pelo cliente", "")))
    tables = with_column("Status", "Não entregue", "Em aberto")
    facts = read(saved(tmp_path, tables), findings=(findings := Findings())).facts
    assert [fact.type for fact in facts[-2:]] == ["order.placed"] * 2
    (note,) = findings.notes
    assert "the status 'Não entregue' is planned" in note


@pytest.mark.parametrize(("second", "notes"), [("M3", 0), ("liter", 1)])
def test_two_units_for_one_product_are_noted(tmp_path, second, notes):
    read(saved(tmp_path, with_column("Enhet", "m³", second)), findings=(findings := Findings()))
    assert ["'deck' has the units 'm³', 'liter'" in note for note in findings.notes] == [True] * notes


def test_a_window_may_have_one_date_and_two_times_of_day(tmp_path, plainly):
    windows = "Viagem;Rota;Data;Hora início;Hora fim\n01;north;13/01/2027;14:00;02:00\n"
    assert content(saved(tmp_path, TABLES | {"windows": windows})) == plainly


def test_a_misspelt_optional_column_is_noted(tmp_path):
    read(saved(tmp_path, edited("orders", "due", "due,priorty")), findings=(findings := Findings()))
    assert findings.notes == [
        f"{tmp_path}/orders.csv: column 'priorty' is not read (did you mean 'priority'?)"
    ]


def test_a_copy_beside_a_table_is_not_read_and_two_that_may_be_it_are_refused(tmp_path, plainly):
    copy = edited("orders", "2.5", "9")["orders"]
    assert content(saved(tmp_path, TABLES | {"orders old": copy, "~$orders": "locked"})) == plainly
    with pytest.raises(InputError, match=r"both .*orders.csv and .*pedidos.csv hold orders"):
        read(saved(tmp_path, {"pedidos": copy}))


def test_without_a_configuration_the_products_are_those_that_the_fleet_carries(tmp_path, plainly):
    products = read(saved(tmp_path), UNCONFIGURED).products
    assert {name: each.port_hours_per_unit for name, each in products.items()} == {"deck": 0.2, "água": 0.01}
    assert content(tmp_path, settings=UNCONFIGURED) == plainly
    with pytest.raises(InputError, match=r"'dekc' has no column among the vessels \(did you mean 'deck'"):
        read(saved(tmp_path, edited("orders", "deck", "dekc")), UNCONFIGURED)


def test_a_table_past_the_stated_size_is_refused_unread(tmp_path):
    saved(tmp_path, {"orders": as_csv(TABLES["orders"][:1]) + "A,?,?,?,?\n" * (MAX_ROWS + 1)})
    with pytest.raises(InputError, match=r"^\S+ is over the limit of 100,000 rows"):
        read(tmp_path)
    with (tmp_path / "orders.csv").open("wb") as file:
        file.truncate(LARGEST_FILE_BYTES + 1)
    with pytest.raises(InputError, match="over the limit of 32 MiB"):
        read(tmp_path)
