"""Sends a file of events. Each is accepted or rejected by itself."""

import sys
from pathlib import Path

from daemon.cli.shared.destination import Destination
from daemon.cli.shared.event_files import read_events
from daemon.cli.shared.table_source import note
from replanner.errors import InputError
from replanner.tables.findings import MAX_FAULTS


def send_events(file: Path, to: Destination) -> None:
    events = read_events(file, to.settings.tables.encoding)
    with to.connect() as connection:
        receipt = connection.send(list(events.values()))
    taken = f"{receipt.accepted:,} accepted, {receipt.duplicates:,} duplicates"
    if to.settings.kafka:
        taken = f"{receipt.accepted:,} sent to Kafka"
    print(f"{taken}, {len(receipt.rejected):,} rejected")
    places = list(events)
    for refusal in receipt.rejected[:MAX_FAULTS]:
        print(f"{file}, {places[refusal.index]}: {refusal.reason}", file=sys.stderr)
    for each in receipt.superseded[:MAX_FAULTS]:
        note(f"{file}, {places[each.index]} changes nothing: {each.reason}")
    if receipt.rejected:
        raise InputError(
            f"{len(receipt.rejected):,} of {len(events):,} events were rejected: correct them and send again"
        )
