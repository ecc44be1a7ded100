"""Sends tables, as one message that the daemon compares with what it holds."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from daemon.cli.shared.destination import Destination
from daemon.cli.shared.table_source import TableSource, hour_zero, note
from daemon.client import UnreachableError
from daemon.client.connection import connect_kafka
from daemon.client.over_http import HttpConnection
from daemon.ingest.receipt import TableReceipt
from replanner.errors import InputError
from replanner.model import Problem
from replanner.tables.facts.from_problem import facts_of, settings_of
from replanner.tables.facts.message import SentTable, Subject, encode_table, sent_row
from replanner.text.words import listed

_OUTDATED_SHOWN = 20
_IF_GONE: dict[Subject, str] = {
    "orders": "to end one, give its row the status cancelled or delivered",
    "vessels": "to take one out, give its row the status withdrawn",
    "berth windows": "to end one, give its row the status cancelled",
    "routes": "to take one out, give its row the status withdrawn",
    "installations": "to take one out, give its row the status withdrawn",
    "closures": "to end one, give its row an until; if it never happened, the status cancelled",
    "outages": "to end one, give its row an until; if it never happened, the status cancelled",
}


def send_tables(path: Path, to: Destination, start: datetime | None, *, dry_run: bool) -> None:
    if (kafka := to.settings.kafka) is None or dry_run:
        with to.connect_http() as daemon:
            receipt = daemon.send_table(_message_for(daemon, path, to, start), dry_run=dry_run)
        _report(receipt, "Nothing was sent. It would come to " if dry_run else "")
        return
    # Kafka itself gives no answer, so a dry run over HTTP stands in for one.
    message, preview = _previewed(path, to, start) or (
        _message(TableSource(path, None, {}, to.settings, whole_network=False), start),
        None,
    )
    with connect_kafka(kafka, to.settings) as connection:
        connection.send_table(message)
    if preview:
        _report(preview, "Sent to Kafka. As the daemon stands now: ")
    else:
        rejected = kafka.topic("rejected")
        print(f"Sent to Kafka. The daemon logs what changes, and any refusal goes to {rejected}")


def _previewed(path: Path, to: Destination, start: datetime | None) -> tuple[bytes, TableReceipt] | None:
    """The message and its dry run, if the daemon can be reached by HTTP."""
    refusal = None
    # It may be away, or want a token that this sender lacks.
    with suppress(UnreachableError, InputError), to.connect_http(waits=False) as daemon:
        try:
            # What was sent a moment ago may not have reached the daemon yet.
            message = _message_for(daemon, path, to, start, whole_network=False)
            return message, daemon.send_table(message, dry_run=True)
        except InputError as error:
            refusal = error
    if refusal:
        raise refusal
    return None


def _message_for(
    daemon: HttpConnection, path: Path, to: Destination, start: datetime | None, *, whole_network: bool = True
) -> bytes:
    settings = to.settings_of(daemon)
    if to.settings.products.keys() - settings.products.keys():
        note("the configuration has products that the daemon lacks: restart the daemon")
    return _message(TableSource(path, None, {}, settings, whole_network), start)


def _message(source: TableSource, start: datetime | None) -> bytes:
    if isinstance(tables := source.read(), Problem):
        rows, routes = map(sent_row, facts_of(tables, hour_zero(start))), settings_of(tables)["routes"]
        holds: tuple[Subject, ...] = ("orders", "vessels", "berth windows")
    else:
        rows, routes, holds = map(sent_row, tables.facts), {}, tables.holds
    table = SentTable(holds=holds, rows=tuple(rows), routes=routes, start=start)
    return encode_table(table, datetime.now(UTC))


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
