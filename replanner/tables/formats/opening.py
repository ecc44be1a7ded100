"""Reads a file into sheets. Its content decides the format, not its suffix."""

from collections.abc import Container
from pathlib import Path

from replanner.errors import InputError
from replanner.files.text import decoded, read_bytes
from replanner.tables.conventions import Conventions, option
from replanner.tables.formats.delimited import delimited_sheet
from replanner.tables.sheet import LARGEST_FILE_BYTES, Sheet

READABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")
SUFFIXES = (*READABLE_SUFFIXES, ".xls", ".xlsb", ".ods")
"""The suffixes of tables. Three cannot be read, and are here so that such a file gets an error."""

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def sheets_in(path: Path, conventions: Conventions, headings: Container[str]) -> list[Sheet]:
    data = read_bytes(path, LARGEST_FILE_BYTES)
    if data.startswith(_ZIP):
        # openpyxl is slow to import.
        from replanner.tables.formats.workbook import workbook_sheets

        return workbook_sheets(data, str(path))
    if data.startswith(_COMPOUND_FILE):
        raise InputError(
            f"{path} is an old Excel workbook (.xls), or has a password: save it as plain .xlsx or CSV"
        )
    remedy = f"save it as UTF-8, {option('encoding', 'NAME, such as windows-1251')}"
    text = decoded(data, str(path), conventions.encoding, remedy)
    if not text.strip():
        raise InputError(f"{path} is empty")
    return [delimited_sheet(text, str(path), path.stem, headings)]
