"""Infers the products of tables that come with no configuration."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict

from replanner.settings import LONGEST_LABEL, ProductSettings
from replanner.tables.plain.vessels import product_keys
from replanner.tables.reading import columns
from replanner.tables.reading.table import Table
from replanner.tables.reading.table_kinds import ORDERS, VESSELS, TableKind
from replanner.tables.svpp.reader import DECK_CARGO, LIQUID
from replanner.text.words import folded, heading_key, heading_keys, words_of

_DECK_WORDS = frozenset(
    {"deck", "conves", "dekk", "dekkslast", "geral", "general", "container", "containers"}
)
_USUAL_PRODUCTS = (
    "deck, deck cargo, convés, carga geral, dekk, dekkslast, diesel, fuel, mgo, water, água, vann, "
    "ferskvann, brine, salmoura, mud, lama, cement, cimento, sement, barite, barita"
)


def implied_products(tables: Mapping[TableKind, Table]) -> dict[str, ProductSettings]:
    """The products that the vessels carry, with the handling rates of the SVPP instances."""
    usable = (name for name in _named(tables) if 0 < len(name) <= LONGEST_LABEL)
    names = {folded(name): name for name in sorted(usable, reverse=True)}
    return {
        name: ProductSettings(**asdict(DECK_CARGO if _DECK_WORDS.intersection(words_of(name)) else LIQUID))
        for name in sorted(names.values())
    }


def _named(tables: Mapping[TableKind, Table]) -> Iterator[str]:
    ordered = set(tables[ORDERS].cells_of(columns.PRODUCT)) if ORDERS in tables else set()
    if (fleet := tables.get(VESSELS)) is None:
        yield from ordered
    elif fleet.header.has(columns.PRODUCT, columns.CAPACITY):
        yield from fleet.cells_of(columns.PRODUCT)
    else:
        heading_products = {key for heading in fleet.header.line.cells for key in product_keys(heading)}
        carried = {name for name in ordered if heading_products & {folded(name), heading_key(name)}}
        yield from carried or ordered
        usual = heading_products.intersection(heading_keys(_USUAL_PRODUCTS))
        unordered = usual.difference(map(heading_key, ordered))
        yield from (name for name in _USUAL_PRODUCTS.split(", ") if heading_key(name) in unordered)
