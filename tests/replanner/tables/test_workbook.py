import io
from datetime import date, datetime, time, timedelta
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from replanner.errors import InputError
from replanner.tables.formats import workbook_archive
from replanner.times import parse_time
from tests.replanner.tables.sample_tables import TABLES, content, read, saved, workbook_of

FIRST_SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "base.xlsx"


def local(text):
    return datetime.fromisoformat(text)


def order_with(path, address, value, number_format="General", epoch=None):
    workbook = workbook_of({"orders": TABLES["orders"][:2]})
    workbook.epoch = epoch or workbook.epoch
    workbook["orders"][address] = value
    workbook["orders"][address].number_format = number_format
    workbook.save(path)
    return read(path).facts[0].data


def rewrite(path, old, new):
    with ZipFile(io.BytesIO(path.read_bytes())) as source, ZipFile(path, "w", ZIP_DEFLATED) as copy:
        assert old in source.read(FIRST_SHEET)
        for name in source.namelist():
            copy.writestr(
                name, source.read(name).replace(old, new) if name == FIRST_SHEET else source.read(name)
            )


def test_a_workbook_of_typed_cells_reads_as_its_csv_files_do(path, tmp_path_factory):
    typed = {
        "Leia-me": [["Planilha da base"]],
        "Pedidos": [
            ["Semana 2"],
            [],
            [None, "Pedido", "Cliente", "Produto", "Quantidade", "Prazo", "Hora"],
            [None, "007", "P-51", "deck", 2.5, date(2027, 1, 14), time(8)],
            [None, "Açu-1", "Búzios 1", "água", 1250, local("2027-02-03 18:29:59.999"), None, "a remark"],
        ],
        "Planilha3": [TABLES["vessels"][0], ["Sjøfugl", 60, 1500.5, local("2027-01-13 06:00")]],
        "Rotas": TABLES["routes"],
        "Viagens": [TABLES["windows"][0], ["01", "north", local("2027-01-13 14:00"), timedelta(hours=12)]],
        "Orders": [["hidden, and no table"]],
    }
    workbook = workbook_of(typed)
    workbook["Orders"].sheet_state = "hidden"
    workbook.save(path)
    assert content(path) == content(path.parent) == content(saved(tmp_path_factory.mktemp("csv")))


@pytest.mark.parametrize(
    ("value", "number_format", "name"),
    [
        (7, "000", "007"),
        (7, '"P-"00', "P-07"),
        (12345, r"00\-00", "123-45"),
        (7.0, "General", "7"),
        (7, "0.00", "7"),
    ],
)
def test_a_number_as_a_name_keeps_the_zeros_that_it_shows(path, value, number_format, name):
    assert order_with(path, "A2", value, number_format).order == name


def test_a_typed_number_is_never_ambiguous(path):
    assert order_with(path, "D2", 1.234).quantity == 1.234


@pytest.mark.parametrize(
    ("value", "number_format", "epoch", "due"),
    [
        (46391.5, "General", None, "2027-01-04T12:00Z"),
        (44929.5, "General", CALENDAR_MAC_1904, "2027-01-04T12:00Z"),
        (44929.5, "dd/mm/yyyy hh:mm", CALENDAR_MAC_1904, "2027-01-04T12:00Z"),
        (46391, "dd/mm/yyyy hh:mm", None, "2027-01-04T00:00Z"),
        (46391, "dd/mm/yyyy", None, "2027-01-04T23:59:59Z"),
    ],
)
def test_serial_dates_follow_the_workbooks_system(path, value, number_format, epoch, due):
    assert order_with(path, "E2", value, number_format, epoch).due == parse_time(due)


@pytest.mark.parametrize(
    ("address", "value", "number_format", "message"),
    [
        ("D2", "=2*2", "General", "'quantity': '=2\\*2' is a formula with no stored result"),
        ("B2", "#REF!", "General", "'installation': '#REF!' is a spreadsheet's error"),
        ("A2", date(2027, 2, 1), "d-mmm", "'order': '2027-02-01' is a date, not a name"),
        ("D2", date(2027, 5, 2), "d.m", "'quantity': '2027-05-02' is a date or a time, not a number"),
    ],
)
def test_a_cell_with_no_usable_value_is_named(path, address, value, number_format, message):
    with pytest.raises(InputError, match=f"base.xlsx, sheet 'orders', row 2, column {message}"):
        order_with(path, address, value, number_format)


def test_a_formula_gives_its_stored_result(path):
    order_with(path, "D2", 4)
    rewrite(path, b"<v>4</v>", b"<f>2*2</f><v>4</v>")
    assert read(path).facts[0].data.quantity == 4


def test_a_million_formatted_empty_rows_hide_nothing_below_them(path):
    order_with(path, "D2", 4)
    empty = b"".join(b'<row r="%d"><c r="A%d" s="0"/></row>' % (n, n) for n in range(2, 1_000_000))
    rewrite(path, b'2" t=', b'1000000" t=')
    rewrite(path, b'<row r="2">', empty + b'<row r="1000000">')
    [fact] = read(path).facts
    assert (fact.where.endswith("row 1000000"), fact.data.quantity) == (True, 4)


def test_a_workbook_that_unpacks_to_too_much_is_refused(path, monkeypatch):
    monkeypatch.setattr(workbook_archive, "LARGEST_UNPACKED_BYTES", 1 << 20)
    order_with(path, "D2", 4)
    rewrite(path, b"<sheetData>", b"<sheetData>" + b" " * (1 << 20))
    with pytest.raises(InputError, match="over the limit of 1 MiB once unpacked"):
        read(path)


def test_xml_entities_are_not_expanded(path):
    order_with(path, "D2", 4)
    rewrite(path, b"<worksheet", b'<!DOCTYPE x [<!ENTITY four "4">]><worksheet')
    rewrite(path, b"<v>4</v>", b"<v>&four;</v>")
    with pytest.raises(InputError, match="is damaged"):
        read(path)


def test_other_kinds_of_spreadsheet_are_named_as_such(path):
    path.write_bytes(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(500))
    with pytest.raises(InputError, match=r"old Excel workbook \(.xls\)"):
        read(path)
    with ZipFile(path, "w") as archive:
        archive.writestr("content.xml", "<office:document-content/>")
    with pytest.raises(InputError, match=r"OpenDocument spreadsheet \(.ods\)"):
        read(path)
