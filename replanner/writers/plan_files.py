"""A plan as a workbook, as one CSV file, or as a folder of them."""

from collections.abc import Iterator
from itertools import count
from pathlib import Path

from replanner.errors import InputError
from replanner.readers.conventions import Conventions
from replanner.readers.discovery import holds_a_plan
from replanner.shapes import PlanDocument
from replanner.writers import files
from replanner.writers.delimited import csv_text
from replanner.writers.manifest import file_name
from replanner.writers.pages import Page
from replanner.writers.plan_pages import PlanPages


def check_target(path: Path) -> None:
    """Only an earlier plan is replaced. In a folder, its manifests would be mixed with the new ones."""
    if path.is_dir() or not path.suffix:
        if path.exists() and (not path.is_dir() or any(path.iterdir())):
            raise InputError(f"{path} is not an empty folder: choose a new one for each plan")
    elif path.suffix.lower() not in (".xlsx", ".csv"):
        raise InputError(f"cannot write {path}: name a .xlsx file, a .csv file, or a folder")
    elif path.exists() and path.stat().st_size and not holds_a_plan(path):
        raise InputError(f"{path} exists and is not an earlier plan: remove it, or choose another name")


def write_plan(plan: PlanDocument, path: Path, conventions: Conventions) -> None:
    check_target(path)
    pages = PlanPages(plan, conventions.timezone)

    def as_csv(page: Page) -> bytes:
        return csv_text(page, decimal_comma=conventions.decimal == "comma").encode()

    if path.is_dir() or not path.suffix:
        files.create({path / name: as_csv(page) for name, page in _named(pages)})
    elif path.suffix.lower() == ".csv":
        files.replace(path, as_csv(pages.all_orders()))
    else:
        # openpyxl is slow to import.
        from replanner.writers.workbook import workbook_bytes

        files.replace(path, workbook_bytes([pages.trips(), pages.unplanned(), *pages.manifests()]))


def _named(pages: PlanPages) -> Iterator[tuple[str, Page]]:
    yield from (("plan.csv", pages.trips()), ("unplanned.csv", pages.unplanned()))
    taken: set[str] = set()
    for page in pages.manifests():
        stem = file_name(page.title).removesuffix(".csv")
        names = (f"{stem}~{number}.csv" if number > 1 else f"{stem}.csv" for number in count(1))
        name = next(name for name in names if name.lower() not in taken)
        taken.add(name.lower())
        yield name, page
