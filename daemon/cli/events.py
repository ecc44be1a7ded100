"""`psvplan events`."""

from pathlib import Path
from typing import Annotated

import typer

from daemon.cli import options


def events(
    tables: Annotated[Path, typer.Argument(metavar="TABLES", help="A folder of tables, or a workbook.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where psvplan.toml and events.jsonl go.")],
    start: Annotated[
        str | None,
        typer.Option(
            metavar="TIME",
            help="The events' time, in RFC 3339, for a daemon on the events clock. An SVPP folder's hour 0.",
        ),
    ] = None,
    config: options.ConfigFile = None,
    timezone: options.Timezone = None,
    dates: options.Dates = None,
    decimal: options.Decimal = None,
    repeated_hour: options.RepeatedHour = None,
    encoding: options.Encoding = None,
) -> None:
    """Turn tables into a configuration and the events to send. A psvplan.toml is never overwritten.

    Example: psvplan events sheets/ --timezone Europe/Oslo --out base/
    Example: psvplan events instance/ --start 2027-01-04T00:00:00Z --out base/
    """
    from daemon.cli.events_output import write_base
    from daemon.cli.sources import Source, convention_flags, start_time

    flags = convention_flags(timezone, dates, decimal, repeated_hour, encoding)
    write_base(Source.at(tables, config, flags), start_time(start), out)
