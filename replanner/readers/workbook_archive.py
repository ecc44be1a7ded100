"""Measures a workbook and drops its empty cells, before a slow parser is let loose on it."""

import io
import re
from typing import NamedTuple
from zipfile import ZipFile

from replanner.errors import InputError
from replanner.readers.sheet import HEADER_ROWS, MOST_ROWS, too_many_rows

LARGEST_UNPACKED_BYTES = 256 << 20
MOST_ELEMENTS = 5_000_000
"""Of XML. A filled cell has two or three."""

# Formatting a whole column can leave a million of these. Without `r`, an element holds a place.
_EMPTY_CELLS = re.compile(rb'(?:<c r="[^<>]*+(?<=/)>)++')
_EMPTY_ROWS = re.compile(rb'(?:<row r="[^<>]*+(?:(?<=/)>|>\s*+</row>))++')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")


class Archive(NamedTuple):
    content: bytes
    has_formulas: bool


def trimmed_archive(data: bytes, place: str) -> Archive:
    trimmed, elements, has_formulas = io.BytesIO(), 0, False
    with ZipFile(io.BytesIO(data)) as archive, ZipFile(trimmed, "w") as copy:
        _check_kind(archive, place)
        # `zipfile` never unpacks more than a member declares.
        if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED_BYTES:
            raise InputError(_too_large(place, f"{LARGEST_UNPACKED_BYTES >> 20} MiB once unpacked"))
        for name in dict.fromkeys(archive.namelist()):
            with archive.open(name) as member:
                content = member.read(archive.getinfo(name).file_size)
            if "worksheets/" in name:
                content = _EMPTY_ROWS.sub(b"", _EMPTY_CELLS.sub(b"", content))
                has_formulas = has_formulas or bool(_FORMULA.search(content))
                if content.count(b"row>") > MOST_ROWS + HEADER_ROWS:
                    raise InputError(too_many_rows(f"a sheet of {place}"))
            if (elements := elements + content.count(b"<") - content.count(b"</")) > MOST_ELEMENTS:
                raise InputError(_too_large(place, f"{MOST_ELEMENTS:,} XML elements"))
            copy.writestr(name, content)
    return Archive(trimmed.getvalue(), has_formulas)


def _check_kind(archive: ZipFile, place: str) -> None:
    names = set(archive.namelist())
    if "[Content_Types].xml" in names and "xl/workbook.bin" not in names:
        return
    kind = "a zip archive, and no workbook"
    if "content.xml" in names:
        kind = "an OpenDocument spreadsheet (.ods)"
    elif "xl/workbook.bin" in names:
        kind = "a binary Excel workbook (.xlsb)"
    raise InputError(f"{place} is {kind}: save the tables as .xlsx or CSV")


def _too_large(place: str, limit: str) -> str:
    return f"{place} is over the limit of {limit}: copy the tables to a new workbook"
