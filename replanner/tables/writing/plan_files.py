"""Writes a plan as a workbook, as one CSV file, or as a folder of them."""

from collections.abc import Iterator
from itertools import count
from pathlib import Path

from replanner.errors import InputError
from replanner.files.writing import create_files, replace_file
from replanner.reports import PlanDocument
from replanner.tables.conventions import Conventions
from replanner.tables.reading.discovery import is_exported_plan
from replanner.tables.writing.delimited import csv_text
from replanner.tables.writing.manifest import file_name
from replanner.tables.writing.output_table import OutputTable
from replanner.tables.writing.plan_tables import PlanTables


def check_target(path: Path) -> None:
    """Refuse a path that is neither new, an earlier plan's file nor an empty folder."""
    if path.is_dir() or not path.suffix:
        # An earlier plan's folder is refused, since its manifests would be mixed with the new ones.
        if path.exists() and (not path.is_dir() or any(path.iterdir())):
            raise InputError(f"{path} is not an empty folder: choose a new one for each plan")
    elif path.suffix.lower() not in (".xlsx", ".csv"):
        raise InputError(f"cannot write {path}: name a .xlsx file, a .csv file, or a folder")
    elif path.exists() and path.stat().st_size and not is_exported_plan(path):
        raise InputError(f"{path} exists and is not an earlier plan: remove it, or choose another name")


def write_plan(plan: PlanDocument, path: Path, conventions: Conventions) -> None:
    check_target(path)
    tables = PlanTables(plan, conventions.timezone)

    def as_csv(table: OutputTable) -> bytes:
        return csv_text(table, decimal_comma=conventions.decimal == "comma").encode()

    if path.is_dir() or not path.suffix:
        create_files({path / name: as_csv(table) for name, table in _named(tables)})
    elif path.suffix.lower() == ".csv":
        replace_file(path, as_csv(tables.all_orders()))
    else:
        # openpyxl is slow to import.
        from replanner.tables.writing.workbook import workbook_bytes

        replace_file(path, workbook_bytes([tables.trips(), tables.unplanned(), *tables.manifests()]))


def _named(tables: PlanTables) -> Iterator[tuple[str, OutputTable]]:
    yield from (("plan.csv", tables.trips()), ("unplanned.csv", tables.unplanned()))
    taken: set[str] = set()
    for table in tables.manifests():
        stem = file_name(table.title).removesuffix(".csv")
        names = (f"{stem}~{number}.csv" if number > 1 else f"{stem}.csv" for number in count(1))
        name = next(name for name in names if name.lower() not in taken)
        taken.add(name.lower())
        yield name, table
