"""`psvplan check`."""

from pathlib import Path
from typing import Annotated

import typer

from daemon.cli import options


def check(
    path: Annotated[
        Path,
        typer.Argument(metavar="PATH", help="Tables or events, as for `send`, or a configuration."),
    ] = Path(),
    config: options.ConfigFile = None,
    timezone: options.Timezone = None,
    dates: options.Dates = None,
    decimal: options.Decimal = None,
    repeated_hour: options.RepeatedHour = None,
    encoding: options.Encoding = None,
) -> None:
    """Find every fault in tables, events or a configuration, without planning. It needs no daemon.

    Example: psvplan check base/
    Example: psvplan check pedidos.xlsx --timezone America/Sao_Paulo
    """
    from daemon.cli.checks import check_source
    from daemon.cli.sources import Source, convention_flags

    check_source(Source.at(path, config, convention_flags(timezone, dates, decimal, repeated_hour, encoding)))
    print("No faults")
