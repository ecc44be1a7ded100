"""Reads and writes tables: CSV files and Excel workbooks."""

from os import PathLike
from pathlib import Path

from replanner.model import Problem
from replanner.tables.conventions import Conventions, DecimalMark


def read(
    folder: str | PathLike[str], *, decimal: DecimalMark | None = None, encoding: str | None = None
) -> Problem:
    """Read a folder or a workbook in the SVPP layout. Raises ValueError, naming every file, row and column.

    `decimal` settles a column whose numbers are all like 1.234, and `encoding` is that of text in neither
    Unicode nor Windows-1252.
    """
    from replanner.tables.svpp.reader import read_svpp

    return read_svpp(Path(folder), Conventions(decimal=decimal, encoding=encoding))
