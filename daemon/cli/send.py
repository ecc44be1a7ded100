"""`psvplan send`."""

from pathlib import Path
from typing import Annotated

import typer

from daemon.cli import options
from replanner.errors import InputError


def send(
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
    timezone: options.Timezone = None,
    dates: options.Dates = None,
    decimal: options.Decimal = None,
    repeated_hour: options.RepeatedHour = None,
    encoding: options.Encoding = None,
) -> None:
    """Send tables or events to the daemon. They go over Kafka if the configuration has it, else over HTTP.

    Of tables, the daemon takes all that has changed, or nothing.

    Example: psvplan send orders.csv
    Example: psvplan send events.jsonl --config psvplan.toml
    """
    from daemon.cli.destination import destination
    from daemon.cli.event_files import holds_tables
    from daemon.cli.send_events import send_events
    from daemon.cli.send_tables import send_tables
    from daemon.cli.sources import convention_flags, start_time

    flags = convention_flags(timezone, dates, decimal, repeated_hour, encoding)
    if holds_tables(path):
        send_tables(path, destination(config, url, flags, near=path), start_time(start), dry_run=dry_run)
    elif dry_run or start:
        raise InputError("--dry-run and --start are for tables: `psvplan check` checks a file of events")
    else:
        send_events(path, destination(config, url, flags))
