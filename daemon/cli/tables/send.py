"""`psvplan send`."""

from pathlib import Path
from typing import Annotated

import typer

from daemon.cli.shared import options
from replanner.errors import InputError


@options.convention_flags()
def send(
    flags: options.Flags,
    path: Annotated[
        Path, typer.Argument(metavar="PATH", help="A table, a folder of them, a workbook, or JSON Lines.")
    ],
    config: options.ConfigFile = None,
    url: options.DaemonUrl = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Only say what the tables would change.")
    ] = False,
    start: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="The rows' time under the events clock. An SVPP folder's hour 0."),
    ] = None,
) -> None:
    """Send tables or events to the daemon. They go over Kafka if the configuration has it, else over HTTP.

    Of tables, the daemon takes all that has changed, or nothing.

    Example: psvplan send orders.csv
    Example: psvplan send events.jsonl --config psvplan.toml
    """
    from daemon.cli.shared.destination import destination
    from daemon.cli.shared.event_files import holds_tables
    from daemon.cli.shared.table_source import start_time
    from daemon.cli.tables.send_events import send_events
    from daemon.cli.tables.send_tables import send_tables

    if holds_tables(path):
        send_tables(path, destination(config, url, flags, near=path), start_time(start), dry_run=dry_run)
    elif dry_run or start:
        raise InputError("--dry-run and --start are for tables: `psvplan check` checks a file of events")
    else:
        send_events(path, destination(config, url, flags))
