"""Reads a row's status: the words that end what it describes, in English, Portuguese and Norwegian."""

from typing import Literal

from replanner.tables.reading import columns
from replanner.tables.reading.row import Row
from replanner.tables.reading.table import Table
from replanner.text.words import folded, heading_key, heading_keys, listed, words_of

Status = Literal["cancelled", "delivered", "partly delivered", "returned", "withdrawn"]

_WORDS: dict[Status, str] = {
    "cancelled": "cancelled, canceled, cancelado, cancelada, anulado, anulada, "
    "kansellert, avbestilt, annullert, avlyst, innstilt, utgår",
    "delivered": "delivered, entregue, levert",
    "partly delivered": "partly delivered, partially delivered, part delivered, partial, "
    "parcialmente entregue, entregue parcialmente, entrega parcial, parcial, delvis levert, dellevert",
    "returned": "returned, devolvido, devolvida, retornado, retornada, returnert",
    "withdrawn": "withdrawn, retired, retirado, retirada, desativado, desativada, trukket, utgått, nedlagt",
}
_STATUSES = {folded(word): status for status, words in _WORDS.items() for word in words.split(",")}
_ENDINGS: tuple[Status, ...] = ("cancelled", "delivered")
_NEGATIONS = ("not", "nao", "ikke")
_OPEN = heading_keys(
    "open, new, pending, planned, confirmed, active, aberto, aberta, em aberto, novo, nova, pendente, "
    "programado, programada, confirmado, confirmada, ativo, ativa, "
    "åpen, ny, venter, planlagt, bekreftet, aktiv"
)


def status_of(row: Row) -> Status | None:
    """The status of an order, a window or a closure. Any other word gives None, and the row is planned."""
    status, words = row.choice(columns.STATUS, _STATUSES), words_of(row.cell(columns.STATUS))
    hinted = [_STATUSES[word] for word in words if _STATUSES.get(word) in _ENDINGS]
    if status is None and hinted and words[0] not in _NEGATIONS:
        row.fault(columns.STATUS, f"may mean {hinted[0]}: write that word alone, or another status")
    return status


def is_withdrawn(rows: list[Row]) -> bool:
    """Whether any of the rows of one vessel, route or installation withdraws it. None may say otherwise."""
    stated = [row for row in rows if row.cell(columns.STATUS)]
    withdrawing = [row for row in stated if _meaning(row.cell(columns.STATUS)) in ("withdrawn", "cancelled")]
    for row in stated if withdrawing else ():
        if row not in withdrawing:
            whole = f"row {withdrawing[0].line.number} withdraws the whole of it"
            row.fault(columns.STATUS, f"is at odds with another row: {whole}")
    return bool(withdrawing)


def note_unknown_statuses(table: Table, understood: tuple[Status, ...], advice: str) -> None:
    statuses = dict.fromkeys(table.cells_of(columns.STATUS))
    strange = [
        cell for cell in statuses if _meaning(cell) not in understood and heading_key(cell) not in _OPEN
    ]
    if strange:
        table.findings.notes.append(
            f"{table.location}: a row with the status {listed(strange)} is planned; {advice}"
        )


def _meaning(cell: str) -> Status | None:
    return _STATUSES.get(folded(cell))
