"""Reads a table of orders, one to a row."""

from collections.abc import Iterator
from datetime import timedelta

from replanner.tables.facts.message import Fact, FactType
from replanner.tables.plain.known_names import KnownNames
from replanner.tables.plain.row_facts import final_status, validated_fact
from replanner.tables.reading import columns
from replanner.tables.reading.row import Row, rows_by_name
from replanner.tables.reading.table import Table
from replanner.tables.reading.table_kinds import ORDERS
from replanner.text.words import folded, heading_key, heading_keys, listed, quoted

_END_OF_DAY = timedelta(hours=23, minutes=59, seconds=59)
_ENDING_FACTS: dict[str, FactType] = {"cancelled": "order.cancelled", "delivered": "order.delivered"}
_YES_OR_NO = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "sim", "s", "verdadeiro", "ja", "j", "sann"), True),
    **dict.fromkeys(("no", "n", "false", "0", "nao", "falso", "nei", "usann", ""), False),
}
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
    for row in rows:
        name = row.name(columns.ORDER)
        if ending := final_status(row):
            yield from validated_fact(row, ORDERS, _ENDING_FACTS[ending], order=name)
            continue
        fields = {
            "installation": installations.read(row, columns.INSTALLATION),
            "product": products.read(row, columns.PRODUCT),
            "quantity": row.number(columns.QUANTITY),
            "due": row.time(columns.DUE, _END_OF_DAY),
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
    answer = row.choice(columns.BACKLOAD, _YES_OR_NO)
    if answer is None and row.cell(columns.BACKLOAD):
        row.fault(columns.BACKLOAD, "is neither yes nor no")
    return bool(answer)
