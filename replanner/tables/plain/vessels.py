"""Reads a table of vessels: a column to each product, or a row to each vessel and product."""

import re
from collections.abc import Iterator
from datetime import timedelta

from replanner.tables.facts.message import Fact
from replanner.tables.plain.known_names import KnownNames
from replanner.tables.plain.row_facts import validated_fact
from replanner.tables.plain.statuses import is_withdrawn
from replanner.tables.plain.vessel_terms import vessel_terms
from replanner.tables.reading import columns
from replanner.tables.reading.columns import Column
from replanner.tables.reading.row import Row, load_rows, rows_by_name
from replanner.tables.reading.table import Table
from replanner.tables.reading.table_kinds import VESSELS
from replanner.text.words import folded, heading_key, listed, nearest, quoted, suggestion, words_of

_CAPACITY = "|".join(columns.CAPACITY.headings)
_WORDS_AROUND_PRODUCT = re.compile(rf"^(?:{_CAPACITY})(?:de(?!ck|kk))?|s?(?:{_CAPACITY})?(?:m2|m3)?$")
_OUTAGE_HEADINGS = re.compile("unavailable|outage|docking|indisponi|docagem|utilgjengelig|dokking")
_BURNING_HEADINGS = re.compile("consum|forbruk")
_RATE_HEADINGS = re.compile(
    r"(?:/|\bp[eo]r\b) *(?:d|day|dia|dag|døgn|h|hour|hora|time|24 ?h)\b", re.IGNORECASE
)


def vessel_facts(table: Table, products: KnownNames) -> Iterator[Fact]:
    is_by_rows = table.header.has(columns.PRODUCT, columns.CAPACITY)
    capacity_columns = {} if is_by_rows else _find_capacity_columns(table, products)
    for heading in table.header.unmatched().values():
        if advice := _advice_on(heading, table):
            table.findings.notes.append(f"{table.location}: column {quoted(heading)} is not read{advice}")
    if is_by_rows:
        yield from _by_rows(load_rows(table, (columns.VESSEL, columns.PRODUCT, columns.CAPACITY)), products)
        return
    rows_by_name(rows := load_rows(table, VESSELS.required), columns.VESSEL)
    for row in rows:
        if is_withdrawn([row]):
            yield from _withdrawal(row)
            continue
        if capacity_columns and not any(map(row.cell, capacity_columns.values())):
            row.fault(columns.VESSEL, "has no capacity: if it is a vessel that carries nothing, write 0")
        capacity = {product: _capacity(row, column) for product, column in capacity_columns.items()}
        yield from _vessel([row], capacity)


def product_keys(heading: str) -> set[str]:
    """The folded product names that a heading such as `Capacidade de diesel (m³)` may stand for."""
    if _RATE_HEADINGS.search(heading):
        # `Diesel (t/day)` is what a vessel burns, and not what it holds.
        return set()
    keys = {folded(heading), heading_key(heading)}
    return keys | {_WORDS_AROUND_PRODUCT.sub("", key) for key in keys}


def _advice_on(heading: str, table: Table) -> str:
    """For a column that is not read, if it seems to be meant for planning."""
    if _OUTAGE_HEADINGS.search(heading_key(heading)):
        return ": state that in a table 'outages', with vessel, from and until"
    lacking = (column.name for column in columns.VESSEL_TERMS if not table.header.has(column))
    if hint := suggestion(heading_key(heading), lacking):
        return hint
    is_fuel = _RATE_HEADINGS.search(heading) or _BURNING_HEADINGS.search(heading_key(heading))
    if is_fuel and not table.header.has(columns.SAILING_FUEL):
        return ": if it is fuel burnt, call it 'sailing_fuel', 'working_fuel' or 'waiting_fuel'"
    return ""


def _find_capacity_columns(table: Table, products: KnownNames) -> dict[str, Column]:
    """Find each product's capacity column by its heading, and add it to the header."""
    header, findings = table.header, table.findings
    bare = header.indexes.pop(columns.CAPACITY.name, [])
    free, capacity_columns = header.unmatched(), {}
    for product in products.known:
        exact = [at for at, heading in free.items() if folded(heading) == folded(product)]
        keys = {folded(product), heading_key(product)} if words_of(product) else set()
        sole = bare if len(products.known) == 1 else []
        if indexes := exact or [at for at, heading in free.items() if keys & product_keys(heading)] or sole:
            capacity_columns[product] = Column(f"capacity for {product}", (), ())
            header.indexes[capacity_columns[product].name] = indexes
    where = f"{table.location}, row {header.line.number}"
    lacking = [product for product in products.known if product not in capacity_columns]
    for heading in header.unmatched().values():
        if near := next(filter(None, (nearest(key, lacking) for key in product_keys(heading))), None):
            findings.fault(f"{where}, column {quoted(heading)}: is no product (did you mean {quoted(near)}?)")
    if not capacity_columns:
        wanted = f"each product ({listed(products.known)})" if products.known else "each product"
        findings.fault(f"{where}: the header needs a column for {wanted}, or 'product' and 'capacity'")
    elif lacking:
        findings.notes.append(
            f"{table.location} has no column for {listed(lacking)}, so no vessel carries that"
        )
    return capacity_columns


def _by_rows(rows: list[Row], products: KnownNames) -> Iterator[Fact]:
    fleet: dict[str, list[Row]] = {}
    for row in rows:
        fleet.setdefault(row.name(columns.VESSEL), []).append(row)
    for vessel_rows in fleet.values():
        if is_withdrawn(vessel_rows):
            yield from _withdrawal(vessel_rows[0])
            continue
        own: dict[str, Row] = {}
        for row in vessel_rows:
            if (first := own.setdefault(products.read(row, columns.PRODUCT), row)) is not row:
                row.fault(columns.PRODUCT, f"is in row {first.line.number} too, for the same vessel")
        capacity = {product: _capacity(row, columns.CAPACITY) for product, row in own.items()}
        yield from _vessel(list(own.values()), capacity)


def _capacity(row: Row, column: Column) -> float:
    return row.number(column) if row.is_stated(column) else 0.0


def _vessel(rows: list[Row], capacity: dict[str, float]) -> Iterator[Fact]:
    name = rows[0].name(columns.VESSEL)
    etas = [(row, row.time(columns.ETA, timedelta())) for row in rows if row.is_stated(columns.ETA)]
    for row, eta in etas[1:]:
        if eta != etas[0][1]:
            row.fault(columns.ETA, f"is not the vessel's ETA in row {etas[0][0].line.number}")
    mmsi, terms = _mmsi(rows), vessel_terms(rows)
    if all(row.is_valid for row in rows):
        room = {product: units for product, units in sorted(capacity.items()) if units}
        yield from validated_fact(
            rows[0], VESSELS, "vessel.registered", vessel=name, capacity=room, mmsi=mmsi, **terms
        )
        if etas:
            yield from validated_fact(rows[0], VESSELS, "vessel.eta", vessel=name, eta=etas[0][1])


def _withdrawal(row: Row) -> Iterator[Fact]:
    yield from validated_fact(row, VESSELS, "vessel.withdrawn", vessel=row.name(columns.VESSEL))


def _mmsi(rows: list[Row]) -> int | None:
    """A plan does not need it, so one that cannot be read gets only a note."""
    numbers = []
    for row in (row for row in rows if row.is_stated(columns.MMSI)):
        cell = row.cell(columns.MMSI)
        digits = re.sub(r"[.,]0{1,2}$|[\s.,](?=\d{3})", "", cell)
        if not (re.fullmatch("[0-9]{1,9}", digits) and int(digits)):
            row.note(f"the MMSI {quoted(cell)} is not read: it must be a number of up to nine digits")
            continue
        numbers.append(int(digits))
        if numbers[-1] != numbers[0]:
            row.fault(columns.MMSI, "is not the vessel's MMSI in an earlier row")
    return numbers[0] if numbers else None
