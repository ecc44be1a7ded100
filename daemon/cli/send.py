"""`psvplan send`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from daemon.batches import split_json
from daemon.cli.options import ConfigFile
from replanner.errors import InputError
from replanner.readers.text import read_text

_REJECTIONS_SHOWN = 20


def send(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="JSON Lines, or a JSON array of events.")],
    config: ConfigFile = None,
    url: Annotated[str | None, typer.Option(help="A daemon's HTTP address, in place of --config.")] = None,
) -> None:
    """Send events to the daemon: over Kafka if the configuration has it, and else over HTTP.

    Example: psvplan send events.jsonl --config psvplan.toml
    """
    if url and config:
        raise InputError("give --config or --url, not both")
    events = read_events(file)

    from daemon.client.connection import connect, connect_http
    from daemon.config.loading import load_client_settings

    settings = None if url else load_client_settings(config)
    with connect(settings) if settings else connect_http(url or "") as connection:
        receipt = connection.send(list(events.values()))
    taken = f"{receipt.accepted:,} accepted, {receipt.duplicates:,} duplicates"
    if settings and settings.kafka:
        taken = f"{receipt.accepted:,} sent to Kafka"
    print(f"{taken}, {len(receipt.rejected):,} rejected")
    places = list(events)
    for refusal in receipt.rejected[:_REJECTIONS_SHOWN]:
        print(f"{file}, {places[refusal.index]}: {refusal.reason}", file=sys.stderr)
    if receipt.rejected:
        raise InputError(
            f"{len(receipt.rejected):,} of {len(events):,} events were rejected: correct them and send again"
        )


def read_events(file: Path) -> dict[str, bytes]:
    """Each event as one line, by its place in the file."""
    if not (text := read_text(file)).strip():
        raise InputError(f"{file} is empty")
    if (whole := split_json(text)) is not None:
        return {f"event {number}": event.replace("\n", " ").encode() for number, event in enumerate(whole, 1)}
    # Not `splitlines`: a JSON string may hold characters that it takes for line ends.
    lines = {f"line {number}": line for number, line in enumerate(text.split("\n"), 1) if line.strip()}
    if not any(line.lstrip().startswith("{") and line.rstrip().endswith("}") for line in lines.values()):
        raise InputError(f"{file} is neither JSON Lines, with one event on each line, nor a valid JSON array")
    return {place: line.encode() for place, line in lines.items()}
