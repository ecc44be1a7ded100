"""Parses numbers with a decimal point or comma, and with or without separators of thousands."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache

from replanner.tables.cells.inference import Inferred, infer_convention
from replanner.tables.conventions import DecimalMark, option
from replanner.tables.sheet import DateCell, NumberCell

_SPACES = " \xa0\u2009\u202f'\u2019"
_CURRENCY = r"R\$|US\$|[$€£]|kr\.?|NOK|BRL|USD|EUR"
_RATES = rf"(?i:kn|kts?|knots|knop|nós|(?:t|{_CURRENCY})? ?/ ?(?:d|day|dia|dag|døgn))"
_UNIT = re.compile(rf"^(?:{_CURRENCY})\s?|\s?(?:{_RATES}|{_CURRENCY}|,-|h)$")
_LONGEST_NUMBER = 60


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<separator>[{thousands}{_SPACES}])\d{{3}}(?:(?P=separator)\d{{3}})*"
    return re.compile(
        rf"(?P<whole>[+-]?(?:{grouped}|\d+|(?=[{decimal}]\d)))(?:[{decimal}](?P<fraction>\d*))?"
        r"(?P<exponent>[eE][+-]?\d+)?",
        re.ASCII,
    )


_PATTERNS: dict[DecimalMark, re.Pattern[str]] = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}


def decimal_mark(cells: Iterable[str], stated: DecimalMark | None) -> Inferred[DecimalMark]:
    """Infer the decimal mark of a column from its cells."""
    readings = ((cell, _readings(cell)) for cell in cells if not isinstance(cell, NumberCell))
    return infer_convention(readings, stated)


def parse_number(cell: str, mark: Inferred[DecimalMark]) -> float:
    """Parse a cell. A ValueError's message is worded to follow the cell's text."""
    if isinstance(cell, DateCell):
        raise ValueError("is a date or a time, not a number: format the column as numbers, and type it again")
    readings = {"point": cell.value} if isinstance(cell, NumberCell) else _readings(cell)
    values = set(readings.values())
    if not values or not all(map(math.isfinite, values)):
        raise ValueError("is not a number such as 1234.5 or 1234,5")
    if len(values) == 1:
        return values.pop()
    if mark.convention is None:
        either = " or ".join(f"{value:.15g}" for value in sorted(values))
        raise ValueError(f"could be {either}{mark.conflict}: {option('decimal', 'point or --decimal comma')}")
    return _readings(cell)[mark.convention]


def without_unit(cell: str) -> str:
    """The cell without a currency, the `h` of hours, knots, or a rate's `t/day`."""
    return cell if isinstance(cell, NumberCell | DateCell) or cell.isdecimal() else _UNIT.sub("", cell)


def split_list(cell: str, stated: DecimalMark | None = None) -> list[str]:
    """Split a list such as `[7.5, 1.2]`, `7,5; 1,2` or `P-51 > P-53`."""
    inner = cell[1:-1] if cell.startswith("[") and cell.endswith("]") else cell
    separators = [";", r"\|", "\n", "-?>|→", r",\s", *([] if stated == "comma" else [","])]
    separator = next((each for each in separators if re.search(each, inner)), None)
    if separator is None:
        return [cell if inner == cell else inner.strip().strip("\"'")]
    return [entry.strip().strip("\"'") for entry in re.split(separator, inner)]


@lru_cache(maxsize=1 << 14)
def _readings(text: str) -> dict[DecimalMark, float]:
    """The value of `text` under each decimal mark with which it is a number."""
    readings = {}
    for mark, pattern in _PATTERNS.items():
        if len(text) <= _LONGEST_NUMBER and (match := pattern.fullmatch(text.replace("\u2212", "-"))):
            whole = match["whole"].replace(match["separator"] or " ", "")
            readings[mark] = float(f"{whole}.{match['fraction'] or 0}{match['exponent'] or ''}")
    return readings
