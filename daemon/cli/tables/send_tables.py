"""Sends tables, as one message that the daemon compares with what it holds."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from daemon.cli.shared.destination import Destination
from daemon.cli.shared.table_source import TableSource, hour_zero, note
from daemon.client import UnreachableError
from daemon.client.connection import connect_kafka
from daemon.config import Settings
from daemon.ingest.receipt import TableReceipt
from replanner.errors import InputError
from replanner.model import Problem
from replanner.tables.facts.from_problem import facts_of, settings_of
from replanner.tables.facts.message import SentTable, encode_table, sent_row
from replanner.tables.writing.configuration import routes_advice
from replanner.text.words import listed

_OUTDATED_SHOWN = 20
_IF_GONE = {
    "orders": "to end one, give its row the status cancelled or delivered",
    "vessels": "to take one out, send vessel.unavailable, or set its capacities to 0",
    "berth windows": "to end one, give its row the status cancelled",
}


def send_tables(path: Path, to: Destination, start: datetime | None, *, dry_run: bool) -> None:
    if (kafka := to.settings.kafka) is None or dry_run:
        with to.connect_http() as daemon:
            settings = to.settings_of(daemon)
            if to.settings.products.keys() - settings.products.keys() or routes_advice(
                to.settings.routes, settings
            ):
                note("the configuration has products or routes that the daemon lacks: restart the daemon")
            receipt = daemon.send_table(_message(path, settings, start, to.settings), dry_run=dry_run)
        _report(receipt, "Nothing was sent. It would come to " if dry_run else "")
        return
    message = _message(path, to.settings, start, to.settings)
    preview = _dry_run_receipt(message, to)
    with connect_kafka(kafka, to.settings) as connection:
        connection.send_table(message)
    if preview:
        _report(preview, "Sent to Kafka. As the daemon stands now: ")
    else:
        rejected = kafka.topic("rejected")
        print(f"Sent to Kafka. The daemon logs what changes, and any refusal goes to {rejected}")


def _dry_run_receipt(message: bytes, to: Destination) -> TableReceipt | None:
    """A dry run's receipt, if the daemon can be reached by HTTP. Kafka itself gives no answer."""
    refusal = None
    # It may be away, or want a token that this sender lacks.
    with suppress(UnreachableError, InputError), to.connect_http(waits=False) as daemon:
        try:
            return daemon.send_table(message, dry_run=True)
        except InputError as error:
            refusal = error
    if refusal:
        raise refusal
    return None


def _message(path: Path, settings: Settings, start: datetime | None, on_file: Settings) -> bytes:
    """The tables as one message. `settings` are the running daemon's, and `on_file` the local ones."""
    tables = TableSource(path, None, {}, settings).read()
    if isinstance(tables, Problem):
        facts, routes = list(facts_of(tables, hour_zero(start))), settings_of(tables)["routes"]
        table = SentTable(holds=("orders", "vessels", "berth windows"), rows=(), routes=routes, start=start)
    else:
        facts, table = tables.facts, SentTable(holds=tables.holds, rows=(), routes=tables.routes, start=start)
    if advice := routes_advice(table.routes, settings):
        is_in_file = not routes_advice(table.routes, on_file)
        raise InputError(f"nothing was sent: {'the daemon has other routes' if is_in_file else advice}")
    return encode_table(table.model_copy(update={"rows": tuple(map(sent_row, facts))}), datetime.now(UTC))


def _report(receipt: TableReceipt, preamble: str) -> None:
    counts = f"{receipt['new']:,} new, {receipt['amended']:,} amended, {receipt['unchanged']:,} unchanged"
    print(preamble + counts + (f", {len(receipt['outdated']):,} outdated" if receipt["outdated"] else ""))
    for message in _notes(receipt):
        note(message)


def _notes(receipt: TableReceipt) -> Iterator[str]:
    for row in receipt["outdated"][:_OUTDATED_SHOWN]:
        yield f"{row['where']} is passed over: {row['reason']}"
    if (more := len(receipt["outdated"]) - _OUTDATED_SHOWN) > 0:
        yield f"{more:,} more rows are passed over"
    for subject, names in receipt["gone"].items():
        yield f"{subject} that have no row now are still planned: {listed(names, 50)} ({_IF_GONE[subject]})"
