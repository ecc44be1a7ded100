"""Writes CSV as Excel expects it."""

import csv
import io
import re
from datetime import datetime

from replanner.tables.writing.output_table import CellValue, OutputTable

# Without it, Excel reads the file in the system's legacy encoding.
_BYTE_ORDER_MARK = "\ufeff"
# After a separator too: a spreadsheet that expects the other one would start a cell there.
_FORMULA_START = re.compile(r"""(?:^|(?<=[,;\t\r\n]))(?=[\s"]*[=+\-@])""")


def csv_text(table: OutputTable, *, decimal_comma: bool = False) -> str:
    """The table as CSV. With `decimal_comma` its delimiter is a semicolon, as in Brazil or Norway."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if decimal_comma else ",")
    writer.writerows([_cell(value, decimal_comma) for value in row] for row in (table.header, *table.rows))
    return _BYTE_ORDER_MARK + text.getvalue()


def _cell(value: CellValue, decimal_comma: bool) -> str:
    match value:
        case None:
            return ""
        case str():
            return _FORMULA_START.sub("'", value)
        case datetime():
            return value.isoformat(" ", "minutes")
        case _:
            return f"{value:.15g}".replace(".", "," if decimal_comma else ".")
