"""Reads a table of orders, one to a row."""

from collections.abc import Iterator
from datetime import timedelta

from replanner.tables.facts.message import Fact
from replanner.tables.plain.deliveries import (
    is_all_delivered,
    note_words_for_dates,
    part_delivery,
    return_of,
    whole_delivery,
)
from replanner.tables.plain.known_names import KnownNames
from replanner.tables.plain.row_facts import validated_fact
from replanner.tables.plain.statuses import status_of
from replanner.tables.reading import columns
from replanner.tables.reading.row import END_OF_DAY, Row, rows_by_name
from replanner.tables.reading.table import Table
from replanner.tables.reading.table_kinds import ORDERS
from replanner.text.words import folded, heading_key, heading_keys, listed, quoted

_UNIT_HEADINGS = heading_keys("unit, uom, unit of measure, unidade, unidade de medida, un, enhet")
_LEVELS = (
    "normal low medium baixa média lav middels",
    "high alta høy",
    "urgent urgente haster",
    "emergency emergência kritisk",
)
_PRIORITIES = {folded(word): level for level, words in enumerate(_LEVELS) for word in words.split()}


def order_facts(rows: list[Row], products: KnownNames, installations: KnownNames) -> Iterator[Fact]:
    rows_by_name(rows, columns.ORDER)
    unreadable = []
    for row in rows:
        name, status = row.name(columns.ORDER), status_of(row)
        if status == "cancelled":
            yield from validated_fact(row, ORDERS, "order.cancelled", order=name)
        elif is_all_delivered(row, status):
            for delivery in whole_delivery(row, name):
                # For the record, should the daemon not know the order. An ended row need not be valid.
                if delivery.data.at:
                    yield from (placings := list(_placing(row.quietly(), name, products, installations)))
                    if not placings:
                        unreadable.append(name)
                yield delivery
        else:
            yield from _placing(row, name, products, installations)
            note_words_for_dates(row)
            yield from part_delivery(row, name, status)
            yield from return_of(row, name, status)
    if unreadable:
        rows[0].table.findings.notes.append(
            f"{rows[0].table.location}: of {listed(unreadable)} only the delivery is read, "
            "as the rest has a fault"
        )


def _placing(row: Row, name: str, products: KnownNames, installations: KnownNames) -> Iterator[Fact]:
    fields = {
        "installation": installations.read(row, columns.INSTALLATION),
        "product": products.read(row, columns.PRODUCT),
        "quantity": row.number(columns.QUANTITY),
        "due": row.time(columns.DUE, END_OF_DAY),
        "ready": row.time(columns.READY, timedelta()) if row.cell(columns.READY) else None,
        "priority": _priority(row) or None,
        "backload": _is_backload(row) or None,
        **{cost.name: row.number(cost) for cost in columns.COSTS if row.cell(cost)},
    }
    yield from validated_fact(row, ORDERS, "order.placed", order=name, **fields)


def note_mixed_units(table: Table) -> None:
    """Warn of a product whose rows have different units, since that column is not used to convert."""
    unread = table.header.unmatched().items()
    index = next((at for at, heading in unread if heading_key(heading) in _UNIT_HEADINGS), None)
    if index is None or not table.lines:
        return
    product = table.header.indexes[columns.PRODUCT.name][0]
    units: dict[str, dict[str, str]] = {}
    for _, cells in table.lines:
        if max(index, product) < len(cells) and cells[index]:
            units.setdefault(cells[product].casefold(), {}).setdefault(folded(cells[index]), cells[index])
    table.findings.notes += (
        f"{table.location}: {quoted(name)} has the units {listed(own.values())}, and nothing is converted"
        for name, own in units.items()
        if len(own) > 1
    )


def _priority(row: Row) -> int:
    cell, level = row.cell(columns.PRIORITY), row.choice(columns.PRIORITY, _PRIORITIES)
    if not cell or level is not None:
        return level or 0
    if not any(map(str.isdigit, cell)) or not (number := row.number(columns.PRIORITY)).is_integer():
        row.fault(columns.PRIORITY, "is neither a whole number nor normal, high, urgent or emergency")
        return 0
    return int(number)


def _is_backload(row: Row) -> bool:
    answer = row.yes_or_no(columns.BACKLOAD)
    if answer is None and row.cell(columns.BACKLOAD):
        row.fault(columns.BACKLOAD, "is neither yes nor no")
    return bool(answer)
