"""Reads a row's status, and validates its values as a fact."""

from collections.abc import Iterator

from pydantic import ValidationError

from replanner.events import MODELS
from replanner.tables.facts.message import Fact, FactType
from replanner.tables.reading import columns
from replanner.tables.reading.row import Row
from replanner.tables.reading.table import Table
from replanner.tables.reading.table_kinds import TableKind
from replanner.text.validation_errors import worded
from replanner.text.words import folded, heading_key, heading_keys, listed, words_of

_ENDINGS = {
    folded(word): ending
    for ending, words in {
        "cancelled": "cancelled canceled cancelado cancelada anulado anulada "
        "kansellert avbestilt annullert avlyst innstilt utgår",
        "delivered": "delivered entregue levert",
    }.items()
    for word in words.split()
}
_NEGATIONS = ("not", "nao", "ikke")
_OPEN = heading_keys(
    "open, new, pending, planned, confirmed, aberto, aberta, em aberto, novo, nova, pendente, programado, "
    "programada, confirmado, confirmada, åpen, ny, venter, planlagt, bekreftet"
)


def final_status(row: Row) -> str | None:
    """Whether the row is "cancelled" or "delivered". Any other status gives None, and the row is planned."""
    ending, words = row.choice(columns.STATUS, _ENDINGS), words_of(row.cell(columns.STATUS))
    hinted = [_ENDINGS[word] for word in words if word in _ENDINGS]
    if ending is None and hinted and words[0] not in _NEGATIONS:
        row.fault(columns.STATUS, f"may mean {hinted[0]}: write that word alone, or another status")
    return ending


def note_unknown_statuses(table: Table) -> None:
    statuses = dict.fromkeys(table.cells_of(columns.STATUS))
    strange = [cell for cell in statuses if folded(cell) not in _ENDINGS and heading_key(cell) not in _OPEN]
    if strange:
        table.findings.notes.append(
            f"{table.location}: a row with the status {listed(strange)} is planned; "
            "only cancelled or delivered ends one"
        )


def validated_fact(row: Row, kind: TableKind, fact_type: FactType, **fields: object) -> Iterator[Fact]:
    """Yield the fact, unless the row has a fault.

    `fields` are validated as an event's are, and an error is reported at the column of the field's name.
    """
    if not row.is_valid:
        return
    try:
        yield Fact(row.where, fact_type, MODELS[fact_type].model_validate(fields))
    except ValidationError as error:
        named = {column.name: column for column in kind.columns if row.table.header.has(column)}
        for fault in error.errors():
            row.fault(named.get(str(fault["loc"][0]), kind.required[0]), worded(fault))
