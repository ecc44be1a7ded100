"""From a row's values to the fact that they state."""

from collections.abc import Iterator

from pydantic import ValidationError

from replanner.faults import worded
from replanner.readers import columns
from replanner.readers.kinds import Kind
from replanner.readers.row import Row
from replanner.readers.table import Table
from replanner.rolling.events import MODELS
from replanner.rolling.sent_table import Fact, FactType
from replanner.words import folded, heading_key, heading_keys, listed, words_of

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


def ending_of(row: Row) -> str | None:
    """Any other status means that the row stands."""
    ending, words = row.choice(columns.STATUS, _ENDINGS), words_of(row.cell(columns.STATUS))
    hinted = [_ENDINGS[word] for word in words if word in _ENDINGS]
    if ending is None and hinted and words[0] not in _NEGATIONS:
        row.fault(columns.STATUS, f"may mean {hinted[0]}: write that word alone, or another status")
    return ending


def note_strange_statuses(table: Table) -> None:
    statuses = dict.fromkeys(table.cells_of(columns.STATUS))
    if strange := [
        cell for cell in statuses if folded(cell) not in _ENDINGS and heading_key(cell) not in _OPEN
    ]:
        table.findings.notes.append(
            f"{table.place}: a row with the status {listed(strange)} is planned; "
            "only cancelled or delivered ends one"
        )


def stated(row: Row, kind: Kind, fact_type: FactType, **fields: object) -> Iterator[Fact]:
    """The fact, unless the row has a fault. The events' own rules apply, and a field is its column's name."""
    if not row.sound:
        return
    try:
        yield Fact(row.where, fact_type, MODELS[fact_type].model_validate(fields))
    except ValidationError as error:
        named = {column.name: column for column in kind.columns if row.table.header.has(column)}
        for fault in error.errors():
            row.fault(named.get(str(fault["loc"][0]), kind.required[0]), worded(fault))
