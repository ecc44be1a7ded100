"""Checks a workbook's size and removes its empty cells, before openpyxl, which is slow, parses it."""

import io
import re
from zipfile import ZipFile

from replanner.errors import InputError
from replanner.tables.sheet import HEADER_SEARCH_ROWS, MAX_ROWS, too_many_rows

LARGEST_UNPACKED_BYTES = 256 << 20
MAX_XML_ELEMENTS = 5_000_000
"""The limit on a workbook's XML elements. A filled cell has two or three."""

# Formatting a whole column can leave a million of these. Those without `r` stay, since position is by count.
_EMPTY_CELLS = re.compile(rb'(?:<c r="[^<>]*+(?<=/)>)++')
_EMPTY_ROWS = re.compile(rb'(?:<row r="[^<>]*+(?:(?<=/)>|>\s*+</row>))++')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")


def trimmed_archive(data: bytes, location: str) -> tuple[bytes, bool]:
    """The workbook without its empty cells, and whether it has any formula."""
    trimmed, elements, has_formulas = io.BytesIO(), 0, False
    with ZipFile(io.BytesIO(data)) as archive, ZipFile(trimmed, "w") as copy:
        _check_kind(archive, location)
        # `zipfile` never unpacks more than a member declares.
        if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED_BYTES:
            raise InputError(_too_large(location, f"{LARGEST_UNPACKED_BYTES >> 20} MiB once unpacked"))
        for name in dict.fromkeys(archive.namelist()):
            with archive.open(name) as member:
                content = member.read(archive.getinfo(name).file_size)
            if "worksheets/" in name:
                content = _EMPTY_ROWS.sub(b"", _EMPTY_CELLS.sub(b"", content))
                has_formulas = has_formulas or bool(_FORMULA.search(content))
                if content.count(b"row>") > MAX_ROWS + HEADER_SEARCH_ROWS:
                    raise InputError(too_many_rows(f"a sheet of {location}"))
            if (elements := elements + content.count(b"<") - content.count(b"</")) > MAX_XML_ELEMENTS:
                raise InputError(_too_large(location, f"{MAX_XML_ELEMENTS:,} XML elements"))
            copy.writestr(name, content)
    return trimmed.getvalue(), has_formulas


def _check_kind(archive: ZipFile, location: str) -> None:
    names = set(archive.namelist())
    if "[Content_Types].xml" in names and "xl/workbook.bin" not in names:
        return
    kind = "a zip archive, and no workbook"
    if "content.xml" in names:
        kind = "an OpenDocument spreadsheet (.ods)"
    elif "xl/workbook.bin" in names:
        kind = "a binary Excel workbook (.xlsb)"
    raise InputError(f"{location} is {kind}: save the tables as .xlsx or CSV")


def _too_large(location: str, limit: str) -> str:
    return f"{location} is over the limit of {limit}: copy the tables to a new workbook"
