"""A table of vessels: a column to each product, or a row to each vessel and product."""

import re
from collections.abc import Iterator
from datetime import timedelta

from replanner.readers import columns
from replanner.readers.columns import Column
from replanner.readers.kinds import VESSELS
from replanner.readers.plain.facts import stated
from replanner.readers.plain.names import Names
from replanner.readers.row import Row, first_rows, rows_of
from replanner.readers.table import Table
from replanner.rolling.sent_table import Fact
from replanner.words import folded, heading_key, listed, nearest, quoted, words_of

_CAPACITY = "|".join(columns.CAPACITY.headings)
_AROUND_A_PRODUCT = re.compile(rf"^(?:{_CAPACITY})(?:de(?!ck|kk))?|s?(?:{_CAPACITY})?(?:m2|m3)?$")
_NONE = ("-", "\u2013", "\u2014")


def vessel_facts(table: Table, products: Names) -> Iterator[Fact]:
    if table.header.has(columns.PRODUCT, columns.CAPACITY):
        if table.open((columns.VESSEL, columns.PRODUCT, columns.CAPACITY)):
            yield from _by_rows(rows_of(table), products)
        return
    holds = _claim_holds(table, products)
    if table.open(VESSELS.required):
        first_rows(rows := rows_of(table), columns.VESSEL)
        for row in rows:
            if holds and not any(map(row.cell, holds.values())):
                row.fault(columns.VESSEL, "has no capacity: if it is a vessel that carries nothing, write 0")
            yield from _vessel([row], {product: _room(row, column) for product, column in holds.items()})


def product_keys(heading: str) -> set[str]:
    """What a product may be, folded, for `Capacidade de diesel (m³)` or `Capacity (deck)` to mean it."""
    keys = {folded(heading), heading_key(heading)}
    return keys | {_AROUND_A_PRODUCT.sub("", key) for key in keys}


def _claim_holds(table: Table, products: Names) -> dict[str, Column]:
    """Makes a column of each heading that names a product."""
    header = table.header
    bare = header.places.pop(columns.CAPACITY.name, [])
    free, holds = header.unclaimed(), {}
    for product in products.known:
        exact = [at for at, heading in free.items() if folded(heading) == folded(product)]
        keys = {folded(product), heading_key(product)} if words_of(product) else set()
        sole = bare if len(products.known) == 1 else []
        if places := exact or [at for at, heading in free.items() if keys & product_keys(heading)] or sole:
            holds[product] = Column(f"capacity for {product}", (), ())
            header.places[holds[product].name] = places
    where, lacking = f"{table.place}, row {header.line.number}", [p for p in products.known if p not in holds]
    for heading in header.unclaimed().values():
        if near := next(filter(None, (nearest(key, lacking) for key in product_keys(heading))), None):
            table.findings.fault(
                f"{where}, column {quoted(heading)}: is no product (did you mean {quoted(near)}?)"
            )
    if not holds:
        wanted = f"each product ({listed(products.known)})" if products.known else "each product"
        table.findings.fault(f"{where}: the header needs a column for {wanted}, or 'product' and 'capacity'")
    elif lacking:
        table.findings.notes.append(
            f"{table.place} has no column for {listed(lacking)}, so no vessel carries that"
        )
    return holds


def _by_rows(rows: list[Row], products: Names) -> Iterator[Fact]:
    fleet: dict[str, dict[str, Row]] = {}
    for row in rows:
        own = fleet.setdefault(row.name(columns.VESSEL), {})
        if (first := own.setdefault(products.read(row, columns.PRODUCT), row)) is not row:
            row.fault(columns.PRODUCT, f"is in row {first.line.number} too, for the same vessel")
    for own in fleet.values():
        yield from _vessel(
            list(own.values()), {product: _room(row, columns.CAPACITY) for product, row in own.items()}
        )


def _room(row: Row, column: Column) -> float:
    return row.number(column) if row.cell(column) not in ("", *_NONE) else 0.0


def _vessel(rows: list[Row], capacity: dict[str, float]) -> Iterator[Fact]:
    name = rows[0].name(columns.VESSEL)
    etas = [
        (row, row.time(columns.ETA, timedelta())) for row in rows if row.cell(columns.ETA) not in ("", *_NONE)
    ]
    for row, eta in etas[1:]:
        if eta != etas[0][1]:
            row.fault(columns.ETA, f"is not the vessel's ETA in row {etas[0][0].line.number}")
    if all(row.sound for row in rows):
        room = {product: units for product, units in sorted(capacity.items()) if units}
        yield from stated(rows[0], VESSELS, "vessel.registered", vessel=name, capacity=room)
        if etas:
            yield from stated(rows[0], VESSELS, "vessel.eta", vessel=name, eta=etas[0][1])
