"""Reads a vessel's speeds, fuel rates and hire."""

from itertools import combinations
from typing import Any

from replanner.tables.reading import columns
from replanner.tables.reading.columns import Column
from replanner.tables.reading.row import END_OF_DAY, Row

_NOT_A_DAY = "h hr hour hours hourly hora time timen week month monthly mes mensal maned nm mile"
_NOT_TONNES = "kg l lt ltr litre litres liter liters litro litros m3 cbm gal bbl"
_UNITS = {
    **dict.fromkeys(columns.SPEEDS, ("knots", "km kmh kph mph")),
    **dict.fromkeys(columns.FUEL_RATES, ("tonnes a day", f"{_NOT_A_DAY} {_NOT_TONNES}")),
    columns.HIRE_PER_DAY: ("money a day", f"{_NOT_A_DAY} k 000 1000 thousand thousands mil tusen"),
}
"""Each column's unit, and the words by which a heading would state another."""


def vessel_terms(rows: list[Row]) -> dict[str, Any]:
    """The fields that any of a vessel's rows states. No two may state one differently."""
    fields: dict[str, Any] = {}
    stated_in: dict[Column, Row] = {}
    for column in columns.VESSEL_TERMS:
        for row in (row for row in rows if row.is_stated(column)):
            first, value = stated_in.setdefault(column, row), _value(row, column)
            if fields.setdefault(column.name, value) != value and row is not first:
                row.fault(column, f"is not the vessel's {column.name} in row {first.line.number}")
    for slower, faster in combinations(filter(stated_in.__contains__, columns.SPEEDS), 2):
        if fields[slower.name] > fields[faster.name]:
            stated_in[slower].fault(slower, f"is above the vessel's {faster.name} of {fields[faster.name]:g}")
    return fields


def _value(row: Row, column: Column) -> Any:
    if column is columns.HIRED_UNTIL:
        return row.time(column, END_OF_DAY)
    unit, other_units = _UNITS[column]
    row.refuse_units(column, other_units.split(), unit)
    return row.number(column)
