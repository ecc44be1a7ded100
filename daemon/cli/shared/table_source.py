"""Reads tables for a command, with their configuration and the flags that override it."""

import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from daemon.cli.shared.options import Flags
from replanner.errors import InputError
from replanner.model import Problem
from replanner.tables.conventions import Conventions
from replanner.tables.findings import Findings
from replanner.tables.reading.discovery import tables_at
from replanner.tables.reading.table import Table
from replanner.tables.reading.table_kinds import TableKind
from replanner.tables.svpp.reader import PLAIN_TABLES_ONLY, is_svpp, svpp_problem
from replanner.times import parse_time

# Pydantic's import would be taken off the time limit, and an SVPP folder with no configuration needs none.
if TYPE_CHECKING:
    from daemon.config import Settings
    from replanner.tables.plain.reader import PlainTables

CONFIG_NAME = "psvplan.toml"


def note(message: str) -> None:
    print(f"note: {message}", file=sys.stderr)


def config_beside(path: Path) -> Path:
    return (path if path.is_dir() else path.parent) / CONFIG_NAME


def first_existing(*paths: Path) -> Path | None:
    return next(filter(Path.exists, paths), None)


def start_time(text: str | None, option: str = "--start") -> datetime | None:
    try:
        return None if text is None else parse_time(text)
    except ValueError as error:
        raise InputError(f"{option}: {error}") from None


def hour_zero(start: datetime | None) -> datetime:
    if start is None:
        raise InputError("the SVPP layout counts hours: give its hour 0, as in --start 2027-01-04T00:00:00Z")
    return start


def base_settings(config: Path | None, ignoring: Sequence[str] = ("store", "kafka", "http")) -> "Settings":
    """A configuration that may lack products and routes, since the tables can supply them."""
    from daemon.config import settings_from
    from replanner.files.toml import read_toml

    sections: dict[str, Any] = {"products": {}, "routes": {}} | (read_toml(config) if config else {})
    return settings_from(sections, str(config or "the environment"), ignoring)


def with_flags(settings: "Settings", flags: Flags) -> "Settings":
    from pydantic import ValidationError

    from replanner.text.validation_errors import worded

    try:
        stated = settings.tables.model_validate(settings.tables.model_dump() | dict(flags))
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(f"--{str(fault['loc'][0]).replace('_', '-')}: {worded(fault)}") from None
    return settings.model_copy(update={"tables": stated})


@dataclass
class TableSource:
    """A file or folder of tables, with the configuration and flags under which it is read."""

    path: Path
    config: Path | None
    flags: Flags
    given_settings: "Settings | None" = None
    whole_network: bool = True
    """False where the daemon may know routes and installations that the settings lack."""
    _findings: Findings = field(default_factory=Findings, init=False)

    @classmethod
    def at(cls, path: Path, config: Path | None, flags: Flags) -> "TableSource":
        return cls(path, config or first_existing(config_beside(path), Path(CONFIG_NAME)), flags)

    @cached_property
    def settings(self) -> "Settings":
        return with_flags(self.given_settings or base_settings(self.config), self.flags)

    @property
    def conventions(self) -> Conventions:
        in_environment = any(name.upper().startswith("PSVPLAN_TABLES") for name in os.environ)
        is_stated = self.config or self.flags or self.given_settings or in_environment
        return self.settings.tables.conventions if is_stated else Conventions()

    @cached_property
    def tables(self) -> dict[TableKind, Table]:
        return tables_at(self.path, self.conventions, self._findings)

    def read(self) -> "Problem | PlainTables":
        """Read the tables and print any notes. Those in the SVPP layout give a `Problem`."""
        try:
            if is_svpp(self.tables):
                if self.config and self.settings.planning.itineraries != "fixed":
                    note(f"not read: planning.itineraries in {self.config}, {PLAIN_TABLES_ONLY}")
                return svpp_problem(self.path, self.tables, self._findings)
            from replanner.tables.plain.reader import read_plain

            return read_plain(self.tables, self.settings, self._findings, whole_network=self.whole_network)
        finally:
            for message in self._findings.notes:
                note(message)

    def settings_with(self, plain: "PlainTables") -> "Settings":
        """The settings with the tables' routes added, and with their products if the settings have none."""
        settings = self.settings
        if plain.products and not settings.products:
            rates = (
                f"{name!r} {product.port_hours_per_unit:g} and {product.offshore_hours_per_unit:g}"
                for name, product in plain.products.items()
            )
            note(f"with no [products], a unit's hours in port and offshore are guessed: {', '.join(rates)}")
        sections = {name: getattr(settings, name) for name in type(settings).model_fields}
        sections |= {"products": plain.products, "routes": settings.routes | plain.routes}
        return type(settings)(**sections)
