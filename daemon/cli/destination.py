"""Which daemon a command means."""

from contextlib import AbstractContextManager
from pathlib import Path
from typing import NamedTuple

from daemon.cli.sources import CONFIG_NAME, Flags, base_settings, config_beside, first_existing, with_flags
from daemon.client.connection import Connection, connect, connect_http
from daemon.client.over_http import HttpConnection
from daemon.config import Settings
from daemon.config.loading import load_client_settings
from replanner.errors import InputError


class Destination(NamedTuple):
    settings: Settings
    """As far as they are known here."""
    url: str | None

    def connect(self) -> AbstractContextManager[Connection]:
        return connect_http(self.url) if self.url else connect(self.settings)

    def connect_http(self, *, waits: bool = True) -> AbstractContextManager[HttpConnection]:
        http = self.settings.http
        return connect_http(self.url or http.url, None if self.url else http, waits=waits)

    def settings_of(self, daemon: HttpConnection) -> Settings:
        """Its supply base and its conventions, under any that are stated here."""
        base = daemon.base()
        stated = base["tables"] | self.settings.tables.model_dump(exclude_none=True)
        return Settings.model_validate(base | {"tables": stated})


def destination(config: Path | None, url: str | None, flags: Flags, near: Path | None = None) -> Destination:
    """The configuration is the one that `serve` would take here, or else the one `near` the tables."""
    if url and config:
        raise InputError("give --config or --url, not both")
    config = config or first_existing(Path(CONFIG_NAME), *([config_beside(near)] if near else []))
    settings = base_settings(config if near else None) if url else load_client_settings(config)
    if not url and config is None:
        settings = settings.model_copy(update={"tables": base_settings(None).tables})
    return Destination(with_flags(settings, flags), url)
