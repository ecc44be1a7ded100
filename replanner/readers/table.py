"""Delimited text tables, with errors that give file, row and column."""

import csv
import io
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from replanner.errors import InputError
from replanner.readers.text import read_text

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


@dataclass(frozen=True, slots=True)
class Row:
    path: Path
    line: int
    cells: Mapping[str, str]

    def error(self, column: str, fault: str) -> InputError:
        return InputError(f"{self.path}, row {self.line}, column {column!r}: {self.cells[column]!r} {fault}")

    def text(self, column: str) -> str:
        if not self.cells[column]:
            raise self.error(column, "is empty")
        return self.cells[column]

    def texts(self, column: str) -> tuple[str, ...]:
        """A cell such as `[12, 3]`."""
        cell = self.cells[column]
        entries = tuple(entry.strip().strip('"') for entry in cell[1:-1].split(","))
        if not (cell.startswith("[") and cell.endswith("]") and all(entries)):
            raise self.error(column, "is not a list such as [1, 2]")
        return entries

    def number(self, column: str) -> float:
        return self._parse(column, self.cells[column], least=-math.inf)

    def amount(self, column: str) -> float:
        return self._parse(column, self.cells[column], least=0)

    def numbers(self, column: str) -> tuple[float, ...]:
        return tuple(self._parse(column, entry, least=-math.inf) for entry in self.texts(column))

    def amounts(self, column: str) -> tuple[float, ...]:
        return tuple(self._parse(column, entry, least=0) for entry in self.texts(column))

    def _parse(self, column: str, text: str, least: float) -> float:
        if not _NUMBER.fullmatch(text) or math.isinf(value := float(text)):
            raise self.error(column, "is not a finite number written like 1234.5")
        if value < least:
            raise self.error(column, "must not be negative")
        return value


def read_table(path: Path, columns: Sequence[str]) -> list[Row]:
    """The rows under the first line that names all `columns`, in any case, order or spacing."""
    text = read_text(path)
    fewest_missing = list(columns)
    for delimiter in ",;\t":
        records = _records(path, text, delimiter)
        for position, (_, cells) in enumerate(records[:20]):
            header = [_plain(cell) for cell in cells]
            missing = [column for column in columns if _plain(column) not in header]
            if not missing:
                return _rows(path, header, columns, records[position + 1 :])
            fewest_missing = min(fewest_missing, missing, key=len)
    raise InputError(f"{path}: the header lacks {', '.join(map(repr, fewest_missing))}")


def _rows(
    path: Path, header: list[str], columns: Sequence[str], records: list[tuple[int, list[str]]]
) -> list[Row]:
    for column in columns:
        if header.count(_plain(column)) > 1:
            raise InputError(f"{path}: the header has {column!r} twice")
    places = {column: header.index(_plain(column)) for column in columns}
    rows = []
    for line, cells in records:
        if any(cells[len(header) :]):
            raise InputError(f"{path}, row {line}: {len(cells)} cells under a header of {len(header)}")
        padded = cells + [""] * (len(header) - len(cells))
        rows.append(Row(path, line, {column: padded[place] for column, place in places.items()}))
    return rows


def _records(path: Path, text: str, delimiter: str) -> list[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        records = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise InputError(f"{path}, row {reader.line_num}: {error}") from None
    return [(line, cells) for line, cells in records if any(cells)]


def _plain(name: str) -> str:
    return re.sub(r"[\s_-]+", "", name).casefold()
