"""Reads the configuration, and names every key that is wrong."""

import os
import re
import tomllib
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails
from pydantic_settings import BaseSettings, EnvSettingsSource, SettingsConfigDict, SettingsError

from daemon.config.sections import Settings
from replanner.errors import InputError
from replanner.readers.text import read_text

DEFAULT_PATH = Path("psvplan.toml")
_PREFIX = "PSVPLAN_"


class _Environment(BaseSettings, Settings):
    """Tells pydantic-settings which variables hold JSON."""

    model_config = SettingsConfigDict(env_prefix=_PREFIX, env_nested_delimiter="__")


def load_settings(path: Path | None = None) -> Settings:
    if path is None and not DEFAULT_PATH.exists():
        raise InputError(f"there is no {DEFAULT_PATH} here: name the configuration with --config")
    path = path or DEFAULT_PATH
    try:
        tables = tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: {error}") from None
    return settings_from(tables, str(path))


def load_client_settings(path: Path | None = None) -> Settings:
    """To reach a daemon over HTTP, its address is enough, and that has a default."""
    if path is None and not DEFAULT_PATH.exists():
        settings = settings_from({"products": {}, "routes": {}}, "the default configuration")
        if settings.kafka is None:
            return settings
    return load_settings(path)


def settings_from(tables: dict[str, Any], source: str) -> Settings:
    """`tables` with the environment over them."""
    overrides = _overrides()
    try:
        return Settings.model_validate(_overlaid(tables, overrides))
    except ValidationError as error:
        where = f"{source}, with the {_PREFIX} variables over it" if overrides else source
        raise InputError(f"{where}: {'; '.join(map(_plain, error.errors()))}") from None


def _overrides() -> dict[str, Any]:
    for variable in os.environ:
        if variable.upper().startswith(_PREFIX):
            _check_section(variable)
    try:
        return EnvSettingsSource(_Environment)()
    except SettingsError as error:
        raise InputError(f"a {_PREFIX} variable for a list or a table must hold JSON: {error}") from None


def _check_section(variable: str) -> None:
    """Other software sets variables such as PSVPLAN_SERVICE_HOST, so only the likely slips are errors."""
    section, nested, _ = variable[len(_PREFIX) :].lower().partition("__")
    if section not in Settings.model_fields and (nested or section.split("_")[0] in Settings.model_fields):
        raise InputError(
            f"{variable}: unknown key; two underscores part the levels, as in {_PREFIX}HTTP__PORT"
        )


def _overlaid(tables: dict[str, Any], overrides: dict[str, Any]) -> dict[str, Any]:
    """A variable's name has no case and no hyphen, so `P_51` stands for the file's `P-51`."""
    merged = dict(tables)
    spellings = {re.sub(r"\W", "_", key.lower()): key for key in tables}
    for name, value in overrides.items():
        key = name if name in tables else spellings.get(re.sub(r"\W", "_", name), name)
        both_tables = isinstance(value, dict) and isinstance(merged.get(key), dict)
        merged[key] = _overlaid(merged[key], value) if both_tables else value
    return merged


def _plain(fault: ErrorDetails) -> str:
    wording = {"extra_forbidden": "unknown key", "missing": "missing"}
    message = wording.get(fault["type"], fault["msg"].removeprefix("Value error, "))
    return ": ".join(filter(None, [".".join(map(str, fault["loc"])), message]))
