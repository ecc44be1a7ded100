import pytest

from replanner import read
from replanner.errors import InputError
from replanner.model import Order, Route, Vessel
from replanner.tables.conventions import Conventions
from replanner.tables.findings import Findings
from replanner.tables.reading.discovery import tables_at
from replanner.tables.svpp.reader import svpp_problem

TABLES = {
    "requests.csv": "request,product,quantity,client,cluster,duedate,refuse cost,delay cost\n"
    "007,0,3,4,0,-5,3.06,1.53\nBúzios,1,250.5,9,0,80,2,1\n",
    "trips.csv": "trip,route,clients,sailling times,berth start,berth time\n"
    '0,0,"[4, 9]","[7, -0.34, 8]",29,14\n',
    "vessels.csv": 'vessel,capacity,eta\n0,"[70, 1389]",6\n1,"[70, 1389]",6\n',
}


def folder_of(path, edit=lambda text: text, encoding="utf-8"):
    for name, text in TABLES.items():
        (path / name).write_bytes(edit(text).encode(encoding))
    return path


def test_the_layout_is_read_with_its_negative_leg_and_its_repeated_fleet(tmp_path):
    problem = read(folder_of(tmp_path))
    assert problem.orders["007"] == Order("007", "4", "0", 3, -5, 3.06, 1.53)
    assert problem.routes == {"0": Route(("4", "9"), (7, -0.34, 8))}
    assert problem.vessels == {"0": Vessel("0", {"0": 70, "1": 1389}, 6, max_trips=2)}


def test_what_the_layout_has_no_place_for_is_noted(tmp_path):
    folder_of(tmp_path, lambda text: text.replace("eta\n", "eta,knots\n").replace('",6\n', '",6,11\n'))
    (tmp_path / "installations.csv").write_text("installation,call_hours\n4,1")
    svpp_problem(tmp_path, tables_at(tmp_path, Conventions(), findings := Findings()), findings)
    assert [note.replace(f"{tmp_path}/", "").partition(",")[0] for note in findings.notes] == [
        "not read: 'knots' in vessels.csv",
        "not read: installations.csv",
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_saved_on_windows_read_the_same(tmp_path, encoding):
    plain = read(folder_of(tmp_path))
    assert read(folder_of(tmp_path, lambda text: text.replace("\n", "\r\n\r\n"), encoding)) == plain


def test_damaged_utf8_is_refused_rather_than_read_as_windows_1252(tmp_path):
    requests = folder_of(tmp_path) / "requests.csv"
    requests.write_bytes(requests.read_bytes().replace(b"007", b"0\xe97"))
    with pytest.raises(InputError, match="line 2: byte 0xe9 is not utf-8"):
        read(tmp_path)


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("250.5", "-1", "requests.csv, row 3, column 'quantity': '-1' must not be negative"),
        ("250.5", "nan", "column 'quantity': 'nan' is not a number"),
        ("250.5", "250,5", "row 3: 9 cells under a header of 8"),
        ("Búzios", "007", "column 'request': '007' is in row 2 too"),
        ("Búzios,1", "Búzios,2", "column 'product': '2' is not one of the products"),
        ("250.5,9", "250.5,8", "column 'client': '8' is on no route"),
        ("duedate", "duedat", "the header lacks 'due' (did you mean it by 'duedat'?)"),
        ("-0.34, ", "", "must have one more entry than clients"),
        ('1,"[70, 1389]"', '1,"[71, 1389]"', "the second half of the rows must repeat the first"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, right, wrong, message):
    with pytest.raises(InputError) as refusal:
        read(folder_of(tmp_path, lambda text: text.replace(right, wrong)))
    assert message in str(refusal.value)


def test_every_public_instance_is_read(svpp_dir):
    for folder in (svpp_dir / "instances").iterdir():
        routes, _, vessels, products = (int(part[1:]) for part in folder.name.split("-"))
        problem = read(folder)
        assert (len(problem.routes), len(problem.vessels), len(problem.products)) == (
            routes,
            vessels,
            products,
        )


def test_the_thesiss_portuguese_headers_and_decimal_commas_read_the_same(tmp_path):
    plain = read(folder_of(tmp_path))
    portuguese = {
        "requests.csv": "Instância 1\nPrazo;Pedido;Produto;Quantidade;Cliente;Rota;Refuse Cost;DELAY_COST\n"
        "-5;007;0;3;4;0;3,06;1,53\n80;Búzios;1;250,5;9;0;2;1\n",
        "trips.csv": "Viagem;Rota;Clientes;Sailing times;Berth start;Berth time\n"
        "0;0;[4, 9];[7, -0,34, 8];29;14,0\n",
        "vessels.csv": 'Barco;Capacidade;ETA\n0;"[70; 1.389,0]";6\n1;[70, 1.389];6\n',
    }
    for name, text in portuguese.items():
        (tmp_path / name).write_text(text, encoding="cp1252")
    assert read(tmp_path) == plain


def test_the_faults_of_all_three_files_are_told_at_once(tmp_path):
    def spoilt(text):
        return text.replace("3.06", "x").replace(",29,", ",y,").replace('1389]",6', '1389]",z')

    with pytest.raises(InputError, match=r"(?s)4 faults.*vessels.csv.*trips.csv.*requests.csv"):
        read(folder_of(tmp_path, spoilt))
