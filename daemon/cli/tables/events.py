"""`psvplan events`."""

from pathlib import Path
from typing import Annotated

import typer

from daemon.cli.shared import options


@options.convention_flags()
def events(
    flags: options.Flags,
    tables: options.Tables,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where psvplan.toml and events.jsonl go.")],
    start: Annotated[
        str | None,
        typer.Option(
            metavar="TIME",
            help="The events' time, in RFC 3339, for a daemon on the events clock. An SVPP folder's hour 0.",
        ),
    ] = None,
    config: options.ConfigFile = None,
) -> None:
    """Turn tables into a configuration and the events to send. A psvplan.toml is never overwritten.

    Example: psvplan events sheets/ --timezone Europe/Oslo --out base/
    Example: psvplan events instance/ --start 2027-01-04T00:00:00Z --out base/
    """
    from daemon.cli.shared.table_source import TableSource, start_time
    from daemon.cli.tables.events_output import write_config_and_events

    write_config_and_events(TableSource.at(tables, config, flags), start_time(start), out)
