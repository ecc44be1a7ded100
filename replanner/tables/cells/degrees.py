"""Parses a latitude or a longitude: in decimal degrees, or in degrees, minutes and perhaps seconds."""

import re
from collections.abc import Iterator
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

_HEMISPHERE_WORDS = re.compile(
    r"(?<![A-ZØ])(?:NORTH|NORTE|NORD|SOUTH|SUL|SØR|SYD|EAST|LESTE|ØST|WEST|OESTE|VEST)(?![A-ZØ])"
)
_DASHES = re.compile("[\u2010-\u2015\u2212]")
_MINUTE_MARKS = "'\u2019\u2032\xb4"
_DEGREE_MARKS = "°º˚"
_MARKS = re.compile(f'[{_DEGREE_MARKS}{_MINUTE_MARKS}"\u201d\u2033]|(?<=\\d)[-:](?=\\d)|DEG|MIN|SEC')
_MARK_BEFORE_DECIMALS = re.compile(rf"[{_MINUTE_MARKS}](?=[.,]\d)")
"""As on charts: 60°51'.7N."""
_LETTER_AFTER_DEGREES = re.compile(rf"^(\d+)(?:[{_DEGREE_MARKS}] ?([A-ZØ]) ?|([NSEW]))(\d\d(?!\d).*)$")
_ANGLE = re.compile(r"([A-ZØ]?) ?([-+]?) ?((?:\d{1,3} ){0,2}\d{1,3}(?:\.\d+)?) ?([A-ZØ]?)", re.ASCII)
_SCIENTIFIC = re.compile(r"-?\d[.,]\d+[Ee][-+]\d\d")

_LABELLED = re.compile(r"LAT(?:ITUDE)?[ .:=]*(.+?)[ ,;/]*(?:LON(?:G|GITUDE)?|LNG)[ .:=]*(.+)")
_BETWEEN_AXES = tuple(
    re.compile(rf"(?<=.[{first}])(?: - |[ ,;/]*)(?=\S)|(?<=[^{first}]) (?=[{second}] ?\d)")
    for first, second in (("NS", "EWLOØV"), ("EWLOØV", "NS"))
)
_ONE_ANGLE = re.compile(rf"-?\d+,\d+|-?\d+[{_DEGREE_MARKS}] [\d.,]+[{_MINUTE_MARKS}]? ?[NS]?")
"""60,77 is one number with a decimal comma, and 60° 46.2' one angle."""
_PLACES = 6
"""A tenth of a metre, so that one position in two notations is the same."""


def parse_degrees(cell: str, axis: Axis) -> float:
    """Parse a cell. A ValueError's message is worded to follow the cell's text."""
    if (degrees := _degrees(cell, axis)) is not None:
        return degrees
    other = LONGITUDE if axis is LATITUDE else LATITUDE
    hint = "" if _degrees(cell, other) is None else ": are latitude and longitude swapped?"
    raise ValueError(f"is not a {axis.name} such as {axis.examples}{hint}")


def parse_position(cell: str) -> tuple[float, float]:
    """A latitude and a longitude in one cell. The longitude may come first only if both have a letter."""
    halves = list(_halves(_tidied(cell)))
    lettered = [(second, first) for first, second in halves if _has_letter(first) and _has_letter(second)]
    for first, second in halves + lettered:
        latitude, longitude = _degrees(first, LATITUDE), _degrees(second, LONGITUDE)
        if latitude is not None and longitude is not None:
            return latitude, longitude
    if not halves:
        raise ValueError("is not a position such as 60.77; 3.5 or 60°46.2'N 3°30'E")
    return parse_degrees(halves[0][0], LATITUDE), parse_degrees(halves[0][1], LONGITUDE)


def _halves(text: str) -> Iterator[tuple[str, str]]:
    """The ways to part a position in two, likeliest first."""
    if _ONE_ANGLE.fullmatch(text := text.removeprefix("(").removesuffix(")")):
        return
    words, labelled = text.split(), _LABELLED.fullmatch(text)
    middle = len(words) // 2
    for parts in (
        labelled.groups() if labelled else (),
        *(pattern.split(text) for pattern in _BETWEEN_AXES),
        split_list(text),
        text.split("/"),
        (" ".join(words[:middle]), " ".join(words[middle:])) if len(words) in (2, 4, 6) else (),
    ):
        if len(parts) == 2:
            yield parts[0].strip(" ,;/"), parts[1].strip(" ,;/")


def _has_letter(text: str) -> bool:
    return any(letter in text for letter in (*LATITUDE.signs, *LONGITUDE.signs))


def _tidied(cell: str) -> str:
    text = _MARK_BEFORE_DECIMALS.sub("", _DASHES.sub("-", " ".join(cell.upper().split())))
    return _HEMISPHERE_WORDS.sub(lambda word: word[0][0], text)


def _degrees(cell: str, axis: Axis) -> float | None:
    degrees = cell.value if isinstance(cell, NumberCell) else _written_degrees(cell, axis)
    if degrees is None or not abs(degrees) <= axis.largest_degrees:
        return None
    return round(degrees, _PLACES) + 0.0


def _written_degrees(cell: str, axis: Axis) -> float | None:
    if _SCIENTIFIC.fullmatch(cell):
        return float(cell.replace(",", "."))
    text = _LETTER_AFTER_DEGREES.sub(r"\1 \4 \2\3", _tidied(cell))
    # No angle has thousands, so a comma is always the decimal mark.
    text = " ".join(_MARKS.sub(" ", text).replace(",", ".").split())
    if isinstance(cell, DateCell) or not (match := _ANGLE.fullmatch(text)):
        return None
    letter, parts = match[1] + match[4], list(map(float, match[3].split()))
    sign = -1 if match[2] == "-" else 1
    if any(part >= 60 for part in parts[1:]) or (match[2] and letter and axis.signs.get(letter) != sign):
        return None
    if letter and letter not in axis.signs:
        return None
    return axis.signs.get(letter, sign) * sum(part / 60.0**place for place, part in enumerate(parts))
