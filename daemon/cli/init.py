"""`psvplan init`."""

from pathlib import Path
from typing import Annotated

import typer

from daemon.cli import options


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="It is made if need be.")] = Path(),
    xlsx: Annotated[bool, typer.Option("--xlsx", help="One workbook, in place of four CSV files.")] = False,
    timezone: options.Timezone = None,
    dates: options.Dates = None,
    decimal: options.Decimal = None,
    repeated_hour: options.RepeatedHour = None,
    encoding: options.Encoding = None,
) -> None:
    """Write a commented configuration for the tables in a folder, or example tables too if it has none.

    Nothing is overwritten.

    Example: psvplan init base/
    Example: psvplan init base/ --xlsx --timezone America/Sao_Paulo
    """
    from daemon.cli.init_output import write_start
    from daemon.cli.sources import convention_flags

    write_start(folder, convention_flags(timezone, dates, decimal, repeated_hour, encoding), xlsx=xlsx)
