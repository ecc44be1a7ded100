"""`psvplan check`."""

from pathlib import Path
from typing import Annotated

import typer

from daemon.cli.shared import options


@options.convention_flags()
def check(
    flags: options.Flags,
    path: Annotated[
        Path, typer.Argument(metavar="PATH", help="Tables or events, as for `send`, or a configuration.")
    ] = Path(),
    config: options.ConfigFile = None,
) -> None:
    """Find every fault in tables, events or a configuration, without planning. It needs no daemon.

    Example: psvplan check base/
    Example: psvplan check pedidos.xlsx --timezone America/Sao_Paulo
    """
    from daemon.cli.shared.table_source import TableSource
    from daemon.cli.tables.check_source import check_source, print_verdict

    print_verdict(check_source(TableSource.at(path, config, flags)))
