"""A trip's manifest, as CSV for a spreadsheet."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from datetime import datetime

from replanner.document import Document

# Without it, Excel reads the file in the system's legacy encoding.
_BYTE_ORDER_MARK = "\ufeff"
# After a separator too: a spreadsheet that expects the other one would start a cell there.
_FORMULA_START = re.compile(r"""(?:^|(?<=[,;\t\r\n]))(?=[\s"]*[=+\-@])""")
_LONGEST_NAME = 60


def manifest_csv(plan: Document, trip: Document, *, decimal_comma: bool = False) -> str:
    """With `decimal_comma`, semicolons part the cells, as Excel expects in Brazil or Norway."""
    unit = "utc" if isinstance(trip["opens"], str) else "hour"
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if decimal_comma else ",")
    cargo = ("order", "product", "quantity", "direction")
    writer.writerow(
        ("trip", "vessel", "stop", "installation", *cargo, f"arrives_{unit}", f"due_{unit}", "hours_late")
    )
    writer.writerows([_cell(value, decimal_comma) for value in row] for row in _rows(plan, trip))
    return _BYTE_ORDER_MARK + text.getvalue()


def file_name(trip: str, version: int | None = None) -> str:
    """Safe in a header and on any file system."""
    unaccented = unicodedata.normalize("NFKD", trip).encode("ascii", "ignore").decode()
    words = "-".join(re.findall(r"\w+", unaccented))[:_LONGEST_NAME]
    return "-".join(filter(None, ("manifest", words, f"plan-{version}" if version else ""))) + ".csv"


def _rows(plan: Document, trip: Document) -> Iterator[tuple[str | float, ...]]:
    """In sailing order. Cargo reported aboard for an installation off the route comes last."""
    stops = {stop["installation"]: (at, _time(stop["arrives"])) for at, stop in enumerate(trip["stops"], 1)}
    hours_late = {entry["order"]: entry["hours_late"] for entry in plan["late"]}
    orders = [(name, plan["orders"][name]) for name in trip["orders"]]
    orders.sort(key=lambda item: stops.get(item[1]["installation"], (len(stops) + 1,))[0])
    for name, order in orders:
        stop, arrives = stops.get(order["installation"], ("", ""))
        cargo = (name, order["product"], order["quantity"], "backload" if "backload" in order else "outbound")
        times = (arrives, _time(order["due"]), round(hours_late.get(name, 0), 2))
        yield trip["trip"], trip["vessel"], stop, order["installation"], *cargo, *times


def _time(time: str | float) -> str | float:
    """Spreadsheets do not recognise RFC 3339 as a date."""
    if isinstance(time, str):
        return datetime.fromisoformat(time).replace(tzinfo=None).isoformat(" ", "minutes")
    return round(time, 2)


def _cell(value: str | float, decimal_comma: bool) -> str:
    if isinstance(value, str):
        return _FORMULA_START.sub("'", value)
    return f"{value:.15g}".replace(".", "," if decimal_comma else ".")
