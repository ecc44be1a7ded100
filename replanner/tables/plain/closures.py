"""Reads a table of the times when a berth or an installation is closed, or a vessel is out of service."""

from collections.abc import Iterator, Mapping
from datetime import timedelta

from replanner.tables.facts.message import Fact, FactType
from replanner.tables.plain.known_names import KnownNames
from replanner.tables.plain.row_facts import validated_fact
from replanner.tables.plain.statuses import status_of
from replanner.tables.reading import columns
from replanner.tables.reading.columns import Column
from replanner.tables.reading.row import Row
from replanner.tables.reading.table_kinds import CLOSURES

_TYPES: dict[Column, FactType] = {
    columns.BERTH: "berth.closed",
    columns.INSTALLATION: "installation.closed",
    columns.VESSEL: "vessel.unavailable",
}


def closure_facts(rows: list[Row], names: Mapping[Column, KnownNames]) -> Iterator[Fact]:
    """A cancelled row is a closure that ends as it begins."""
    seen: dict[object, Row] = {}
    for row in rows:
        if len(named := [column for column in _TYPES if row.is_stated(column)]) != 1:
            heading = named[0] if named else next(filter(row.table.header.has, _TYPES), columns.FROM)
            row.fault(heading, "must be the row's only berth, installation or vessel")
            continue
        [column] = named
        name, begins = names[column].read(row, column), row.time(columns.FROM, timedelta())
        if status_of(row) in ("cancelled", "withdrawn"):
            ends = begins
        elif column is columns.VESSEL and not row.is_stated(columns.UNTIL):
            ends = None
        else:
            ends = row.time_after(columns.UNTIL, columns.FROM, begins, timedelta(days=1))
            if row.is_valid and ends < begins:
                row.fault(columns.UNTIL, "is before it begins")
        if row.is_valid and (first := seen.setdefault((column, name, begins), row)) is not row:
            row.fault(columns.FROM, f"is in row {first.line.number} too, for the same {column.name}")
        fields = {column.name: name, "from": begins, "until": ends}
        yield from validated_fact(row, CLOSURES, _TYPES[column], **fields)
