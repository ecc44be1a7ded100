"""`psvplan backup` and `psvplan restore`."""

from pathlib import Path
from typing import Annotated

import typer

from daemon.cli.shared.options import ConfigFile
from replanner.errors import InputError


def backup(
    file: Annotated[Path, typer.Argument(help="The file to write.", show_default=False)],
    config: ConfigFile = None,
) -> None:
    """Copy the store, SQLite or PostgreSQL, into one new file. The daemon may be running.

    Example: psvplan backup monday.db
    """
    from daemon.config import load_settings
    from daemon.store.backup import back_up

    settings = load_settings(config)
    if file.exists():
        raise InputError(f"{file} exists, and is left as it is: give each backup a name of its own")
    print(f"Wrote {file}: {back_up(settings.store, file)}")


def restore(
    file: Annotated[Path, typer.Argument(help="What `psvplan backup` wrote.", show_default=False)],
    config: ConfigFile = None,
) -> None:
    """Fill an empty store, SQLite or PostgreSQL, from a backup. No daemon may be using it.

    Example: psvplan restore monday.db
    """
    from daemon.config import load_settings
    from daemon.store.backup import restore_into

    contents = restore_into(file, load_settings(config).store)
    print(f"Restored {contents}")
    print("Later events are read from Kafka again. Those that came by HTTP must be sent again.")
