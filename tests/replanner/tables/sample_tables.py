"""A small base as plain tables, and ways to save and read them."""

import csv
import io

from openpyxl import Workbook

from replanner.settings import Settings
from replanner.tables.conventions import Conventions
from replanner.tables.findings import Findings
from replanner.tables.plain.reader import read_plain
from replanner.tables.reading.discovery import tables_at

RATES = {"port_hours_per_unit": 0.01, "offshore_hours_per_unit": 0.02}
SETTINGS = Settings(
    products={"deck": RATES, "água": RATES},
    routes={"north": {"stops": ["P-51", "Búzios 1"], "sail_hours": [7.5, 1.2, 7.9]}},
)
TABLES = {
    "orders": [
        ["order", "installation", "product", "quantity", "due"],
        ["007", "P-51", "deck", "2.5", "2027-01-14 08:00"],
        ["Açu-1", "Búzios 1", "água", "1250", "2027-02-03 18:30"],
    ],
    "vessels": [["vessel", "deck", "água", "eta"], ["Sjøfugl", "60", "1500.5", "2027-01-13 06:00"]],
    "routes": [
        ["route", "installation", "sail_hours"],
        ["north", "P-51", "7.5"],
        ["north", "Búzios 1", "1.2"],
        ["north", "port", "7.9"],
    ],
    "windows": [["trip", "route", "opens", "hours"], ["01", "north", "2027-01-13 14:00", "12"]],
}


def as_csv(rows, delimiter=",", line_end="\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=line_end).writerows(rows)
    return text.getvalue()


def saved(folder, tables=TABLES, encoding="utf-8", **form):
    for name, table in tables.items():
        text = table if isinstance(table, str) else as_csv(table, **form)
        (folder / f"{name}.csv").write_bytes(text.encode(encoding))
    return folder


def workbook_of(tables=TABLES):
    workbook = Workbook()
    workbook.remove(workbook.active)
    for name, rows in tables.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return workbook


def read(path, settings=SETTINGS, findings=None, **conventions):
    findings = findings or Findings()
    tables = tables_at(path, Conventions(**{"timezone": "UTC"} | conventions), findings)
    return read_plain(tables, settings, findings)


def content(path, **options):
    """All that was read, apart from where it stood."""
    tables = read(path, **options)
    return {fact.id: fact.data for fact in tables.facts}, tables.routes


def orders_with(folder, column, *cells, **conventions):
    """The values that a column of orders comes to."""
    usual = dict(zip(*TABLES["orders"][:2], strict=True))
    rows = [usual | {"order": f"A{n}", column: cell} for n, cell in enumerate(cells)]
    saved(folder, {"orders": [list(rows[0]), *(row.values() for row in rows)]})
    return [getattr(fact.data, column) for fact in read(folder, **conventions).facts]
