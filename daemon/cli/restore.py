"""`psvplan restore`."""

from pathlib import Path
from typing import Annotated

import typer

from daemon.cli.options import ConfigFile


def restore(
    file: Annotated[Path, typer.Argument(help="What `psvplan backup` wrote.", show_default=False)],
    config: ConfigFile = None,
) -> None:
    """Fill an empty store, SQLite or PostgreSQL, from a backup. No daemon may be using it.

    Example: psvplan restore monday.db
    """
    from daemon.config import load_settings
    from daemon.store import backup

    contents = backup.restore(file, load_settings(config).store)
    print(f"Restored {contents}")
    print("Later events are read from Kafka again. Those that came by HTTP must be sent again.")
