"""Which version of the schema a database has, and bringing it up to date."""

from functools import cache
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, column, inspect, select, table

from replanner.errors import InputError

# Not Alembic's usual name, by which another program's database would look like one of a newer release.
VERSION_TABLE = "psvplan_version"

_VERSION = select(table(VERSION_TABLE, column("version_num")))
_MIGRATIONS = Path(__file__).with_name("migrations")


def known_revision(connection: Connection, name: str) -> str | None:
    """The schema's revision, or None for an empty database. Raises if it is not ours, or is too new."""
    tables = sorted(inspect(connection).get_table_names())
    if not tables:
        return None
    revision: str | None = connection.scalar(_VERSION) if VERSION_TABLE in tables else None
    if revision is None:
        raise InputError(
            f"store.url: {name} is not a psvplan store, and has tables such as {tables[0]!r}: "
            "give the daemon an empty database"
        )
    if revision not in _revisions():
        raise InputError(
            f"store.url: {name} was written by a newer psvplan, and is left untouched: "
            f"its format is {revision}, and this release knows none after {_revisions()[0]}"
        )
    return revision


def require_current(revision: str | None, name: str) -> None:
    if revision is None:
        raise InputError(f"store.url: {name} is empty: no daemon has used it")
    if revision != _revisions()[0]:
        raise InputError(f"store.url: {name} has an older format: start `psvplan serve` once to upgrade it")


def upgrade(connection: Connection) -> None:
    config = _config()
    config.attributes.update(connection=connection, version_table=VERSION_TABLE)
    command.upgrade(config, "head")


@cache
def _revisions() -> list[str]:
    """The known revisions, newest first."""
    return [script.revision for script in ScriptDirectory.from_config(_config()).walk_revisions()]


def _config() -> Config:
    config = Config()
    config.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
    return config
