"""Reads what a row of orders says has become of the cargo: when and how much was delivered, or came back."""

from collections.abc import Iterator
from typing import Any

from replanner.tables.facts.message import Fact
from replanner.tables.plain.row_facts import validated_fact
from replanner.tables.plain.statuses import Status, status_of
from replanner.tables.reading import columns
from replanner.tables.reading.columns import Column
from replanner.tables.reading.row import END_OF_DAY, Row
from replanner.tables.reading.table_kinds import ORDERS
from replanner.text.words import quoted

_DELIVERY_COLUMNS = (columns.DELIVERED_AT, columns.DELIVERED)
_SMALLEST_SERIAL_DATE = 36_526
"""1 January 2000, as a spreadsheet counts days."""


def is_all_delivered(row: Row, status: Status | None) -> bool:
    """A status or a tick says that it is. So does a date, unless the row says that it was only a part."""
    if status == "returned" or (status != "delivered" and _came_back_since(row)):
        return False
    if status == "delivered" or any(row.yes_or_no(column) for column in _DELIVERY_COLUMNS):
        return True
    is_part = status == "partly delivered" or row.is_stated(columns.DELIVERED_QUANTITY)
    return not is_part and _dated(row, *_DELIVERY_COLUMNS) is not None


def whole_delivery(row: Row, order: str) -> Iterator[Fact]:
    yield from validated_fact(row, ORDERS, "order.delivered", order=order, **_delivery_time(row))


def part_delivery(row: Row, order: str, status: Status | None) -> Iterator[Fact]:
    """The total so far. An empty cell states 0, so that clearing one takes back what it said."""
    column = columns.DELIVERED_QUANTITY
    total = row.number(column) if row.is_stated(column) else 0.0
    if status == "partly delivered" and not total:
        row.note(f"all of it is planned, since no {column.name!r} says how much was delivered")
    if row.table.header.has(column):
        when = _delivery_time(row) if total else {}
        yield from validated_fact(row, ORDERS, "order.delivered", order=order, quantity=total, **when)


def return_of(row: Row, order: str, status: Status | None) -> Iterator[Fact]:
    column = _dated(row, columns.RETURNED)
    time = row.time(column, END_OF_DAY) if column else None
    if not (column or status == "returned" or row.yes_or_no(columns.RETURNED)):
        return
    if row.yes_or_no(columns.BACKLOAD):
        row.note("'returned' is not read of a backload, where it may mean delivered")
        return
    yield from (
        fact._replace(time=time) for fact in validated_fact(row, ORDERS, "order.returned", order=order)
    )


def note_words_for_dates(row: Row) -> None:
    for column in (*_DELIVERY_COLUMNS, columns.RETURNED):
        if row.is_stated(column) and row.yes_or_no(column) is None and not _dated(row, column):
            row.note(f"{quoted(row.cell(column))} is not read as {column.name!r}: write yes, no or a date")


def _came_back_since(row: Row) -> bool:
    column, trial = _dated(row, *_DELIVERY_COLUMNS), row.quietly()
    if row.yes_or_no(columns.RETURNED) and not row.yes_or_no(columns.BACKLOAD):
        return True
    if column is None or _dated(row, columns.RETURNED) is None:
        return False
    return trial.time(columns.RETURNED, END_OF_DAY) > trial.time(column, END_OF_DAY) and trial.is_valid


def _dated(row: Row, *candidates: Column) -> Column | None:
    """The first of the columns whose cell has a digit, and is not the 0 or 1 of a tick."""
    with_digits = (column for column in candidates if any(map(str.isdigit, row.cell(column))))
    return next((column for column in with_digits if row.yes_or_no(column) is None), None)


def _delivery_time(row: Row) -> dict[str, Any]:
    """As an event's fields. Of a date alone, `at` is nearest to the deadline, so only a later day is late."""
    if (column := _dated(row, *_DELIVERY_COLUMNS)) is None:
        return {}
    if (trial := row.quietly()).number(column) < _SMALLEST_SERIAL_DATE and trial.is_valid:
        if status_of(row) != "delivered":
            row.fault(column, f"is no date: an amount goes in a column {columns.DELIVERED_QUANTITY.name!r}")
        return {}
    latest = row.time(column, END_OF_DAY)
    if row.time_parts(column).clock is not None or not row.is_valid:
        return {"at": latest}
    earliest, due = latest - END_OF_DAY, row.quietly().time(columns.DUE, END_OF_DAY)
    return {"at": min(max(due, earliest), latest), "between": (earliest, latest)}
