"""`psvplan init`."""

from pathlib import Path
from typing import Annotated

import typer

from daemon.cli.shared import options


@options.convention_flags()
def init(
    flags: options.Flags,
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="It is made if need be.")] = Path(),
    xlsx: Annotated[bool, typer.Option("--xlsx", help="One workbook, in place of four CSV files.")] = False,
) -> None:
    """Write a commented configuration for the tables in a folder, or example tables too if it has none.

    Nothing is overwritten.

    Example: psvplan init base/
    Example: psvplan init base/ --xlsx --timezone America/Sao_Paulo
    """
    from daemon.cli.tables.init_output import init_folder

    init_folder(folder, flags, xlsx=xlsx)
