"""Finds the daemon that a command should talk to, from `--url` or a configuration."""

from contextlib import AbstractContextManager
from pathlib import Path
from typing import NamedTuple

from daemon.cli.shared.options import Flags
from daemon.cli.shared.table_source import (
    CONFIG_NAME,
    base_settings,
    config_beside,
    first_existing,
    with_flags,
)
from daemon.client.connection import Connection, connect, connect_http
from daemon.client.over_http import HttpConnection
from daemon.config import Settings, load_client_settings
from replanner.errors import InputError


class Destination(NamedTuple):
    settings: Settings
    """The local configuration, which may differ from the daemon's own."""
    url: str | None

    def connect(self) -> AbstractContextManager[Connection]:
        return connect_http(self.url) if self.url else connect(self.settings)

    def connect_http(self, *, waits: bool = True) -> AbstractContextManager[HttpConnection]:
        http = self.settings.http
        return connect_http(self.url or http.url, None if self.url else http, waits=waits)

    def settings_of(self, daemon: HttpConnection) -> Settings:
        """The daemon's products, network and table conventions, with local conventions overriding its own."""
        base = daemon.base()
        stated = base["tables"] | self.settings.tables.model_dump(exclude_none=True)
        sections = {name: section for name, section in base.items() if name in Settings.model_fields}
        return Settings.model_validate(sections | {"tables": stated})


def destination(config: Path | None, url: str | None, flags: Flags, near: Path | None = None) -> Destination:
    """The daemon to use. Without `config`, it reads ./psvplan.toml, or else the one `near` the tables."""
    if url and config:
        raise InputError("give --config or --url, not both")
    config = config or first_existing(Path(CONFIG_NAME), *([config_beside(near)] if near else []))
    settings = base_settings(config if near else None) if url else load_client_settings(config)
    if not url and config is None:
        settings = settings.model_copy(update={"tables": base_settings(None).tables})
    return Destination(with_flags(settings, flags), url)
