"""Tables as a command finds them: with their configuration, the flags over it, and notes for their user."""

import os
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from replanner.errors import InputError
from replanner.problem import Problem
from replanner.readers.conventions import Conventions
from replanner.readers.discovery import tables_at
from replanner.readers.findings import Findings
from replanner.readers.kinds import Kind
from replanner.readers.svpp import is_svpp, svpp_problem
from replanner.readers.table import Table
from replanner.rolling.times import parse_time

# An SVPP folder with no configuration needs no pydantic, and its loading would come off the time limit.
if TYPE_CHECKING:
    from daemon.config import Settings
    from replanner.readers.plain.base import PlainTables

CONFIG_NAME = "psvplan.toml"
Flags = Mapping[str, str]
"""By the name of a convention."""


def note(message: str) -> None:
    print(f"note: {message}", file=sys.stderr)


def convention_flags(
    timezone: str | None = None,
    dates: str | None = None,
    decimal: str | None = None,
    repeated_hour: str | None = None,
    encoding: str | None = None,
) -> Flags:
    given = {
        "timezone": timezone,
        "dates": dates,
        "decimal": decimal,
        "repeated_hour": repeated_hour,
        "encoding": encoding,
    }
    return {name: value for name, value in given.items() if value is not None}


def config_beside(path: Path) -> Path:
    return (path if path.is_dir() else path.parent) / CONFIG_NAME


def first_existing(*paths: Path) -> Path | None:
    return next(filter(Path.exists, paths), None)


def start_time(text: str | None) -> datetime | None:
    try:
        return None if text is None else parse_time(text)
    except ValueError as error:
        raise InputError(f"--start: {error}") from None


def hour_zero(start: datetime | None) -> datetime:
    if start is None:
        raise InputError("the SVPP layout counts hours: give its hour 0, as in --start 2027-01-04T00:00:00Z")
    return start


def base_settings(config: Path | None, ignoring: Sequence[str] = ("store", "kafka", "http")) -> "Settings":
    """The tables may supply the products and routes that a daemon's configuration must have."""
    from daemon.config.loading import settings_from
    from replanner.readers.toml_file import read_toml

    sections: dict[str, Any] = {"products": {}, "routes": {}} | (read_toml(config) if config else {})
    return settings_from(sections, str(config or "the environment"), ignoring)


def with_flags(settings: "Settings", flags: Flags) -> "Settings":
    from pydantic import ValidationError

    from replanner.faults import worded

    try:
        stated = settings.tables.model_validate(settings.tables.model_dump() | dict(flags))
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(f"--{str(fault['loc'][0]).replace('_', '-')}: {worded(fault)}") from None
    return settings.model_copy(update={"tables": stated})


@dataclass
class Source:
    path: Path
    config: Path | None
    flags: Flags
    given_settings: "Settings | None" = None

    @classmethod
    def at(cls, path: Path, config: Path | None, flags: Flags) -> "Source":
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
    def tables(self) -> dict[Kind, Table]:
        return tables_at(self.path, self.conventions, self._findings)

    @cached_property
    def _findings(self) -> Findings:
        return Findings()

    def read(self) -> "Problem | PlainTables":
        """A problem if the tables are in the SVPP layout."""
        try:
            if is_svpp(self.tables):
                return svpp_problem(self.path, self.tables, self._findings)
            from replanner.readers.plain.base import read_plain

            return read_plain(self.tables, self.settings, self._findings)
        finally:
            for message in self._findings.notes:
                note(message)

    def completed(self, plain: "PlainTables") -> "Settings":
        """The settings, with the tables' routes over theirs, and the tables' products if they have none."""
        settings = self.settings
        if plain.products and not settings.products:
            rates = (
                f"{name!r} {product.port_hours_per_unit:g} and {product.offshore_hours_per_unit:g}"
                for name, product in plain.products.items()
            )
            note(f"with no [products], a unit's hours in port and offshore are guessed: {', '.join(rates)}")
        sections = {name: getattr(settings, name) for name in type(settings).model_fields}
        return type(settings)(
            **sections | {"products": plain.products, "routes": settings.routes | plain.routes}
        )
