"""Parses a latitude or a longitude: in decimal degrees, or in degrees, minutes and perhaps seconds."""

import re
from typing import NamedTuple

from replanner.tables.cells.numbers import split_list
from replanner.tables.sheet import DateCell, NumberCell


class Axis(NamedTuple):
    name: str
    largest_degrees: int
    signs: dict[str, int]
    """By the letter of the hemisphere."""
    examples: str


LATITUDE = Axis("latitude", 90, {"N": 1, "S": -1}, "60.77 or 60°46.2'N")
# Leste and øst are east; oeste and vest are west.
LONGITUDE = Axis("longitude", 180, {"E": 1, "L": 1, "Ø": 1, "W": -1, "O": -1, "V": -1}, "-40.5 or 40°30'W")

_MARKS = re.compile("[°º˚'\"\u2019\u201d\u2032\u2033\xb4]|(?<=\\d)-(?=\\d)")
_ANGLE = re.compile(r"([A-ZØ]?) ?([-+]?) ?((?:\d{1,3} ){0,2}\d{1,3}(?:\.\d+)?) ?([A-ZØ]?)", re.ASCII)
_SCIENTIFIC = re.compile(r"-?\d[.,]\d+[Ee][-+]\d\d")
_BETWEEN_AXES = re.compile(r"(?<=.[NS])[ ,/]*(?=\S)|(?<=[^NS]) (?=[EWLOØV] ?\d)", re.IGNORECASE)
_PLACES = 6
"""A tenth of a metre, so that one position in two notations is the same."""


def parse_degrees(cell: str, axis: Axis) -> float:
    """Parse a cell. A ValueError's message is worded to follow the cell's text."""
    degrees = cell.value if isinstance(cell, NumberCell) else _written_degrees(cell, axis)
    if degrees is None or not abs(degrees) <= axis.largest_degrees:
        raise ValueError(f"is not a {axis.name} such as {axis.examples}")
    return round(degrees, _PLACES) + 0.0


def parse_position(cell: str) -> tuple[float, float]:
    """A latitude and a longitude in one cell."""
    for parts in (_BETWEEN_AXES.split(cell), split_list(cell), cell.split()):
        # 60,77 is one number with a decimal comma.
        if len(parts) == 2 and not re.fullmatch(r"-?\d+,\d+", cell):
            latitude, longitude = (part.strip(" ,;") for part in parts)
            return parse_degrees(latitude, LATITUDE), parse_degrees(longitude, LONGITUDE)
    raise ValueError("is not a position such as 60.77; 3.5 or 60°46.2'N 3°30'E")


def _written_degrees(cell: str, axis: Axis) -> float | None:
    # No angle has thousands, so a comma is always the decimal mark.
    text = " ".join(_MARKS.sub(" ", cell).upper().replace(",", ".").replace("\u2212", "-").split())
    if _SCIENTIFIC.fullmatch(cell):
        return float(cell.replace(",", "."))
    if isinstance(cell, DateCell) or not (match := _ANGLE.fullmatch(text)):
        return None
    letter, parts = match[1] + match[4], list(map(float, match[3].split()))
    sign = -1 if match[2] == "-" else 1
    if any(part >= 60 for part in parts[1:]) or (match[2] and letter and axis.signs.get(letter) != sign):
        return None
    if letter and letter not in axis.signs:
        return None
    return axis.signs.get(letter, sign) * sum(part / 60.0**place for place, part in enumerate(parts))
