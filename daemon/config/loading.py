"""Reads the configuration, and names every key that is wrong."""

import os
import re
from collections.abc import Collection
from pathlib import Path

from pydantic import ValidationError
from pydantic_settings import BaseSettings, EnvSettingsSource, SettingsConfigDict, SettingsError

from daemon.concealment import concealed
from daemon.config.secrets import Tables, with_secrets_read, without_overridden_secrets
from daemon.config.sections import Settings
from replanner.errors import InputError
from replanner.faults import key_faults
from replanner.readers.toml_file import read_toml

DEFAULT_PATH = Path("psvplan.toml")
_PREFIX = "PSVPLAN_"


class _Environment(BaseSettings, Settings):
    """Tells pydantic-settings which variables hold JSON."""

    model_config = SettingsConfigDict(env_prefix=_PREFIX, env_nested_delimiter="__")


def load_settings(path: Path | None = None) -> Settings:
    path = _named_or_default(path)
    return settings_from(read_toml(path), str(path))


def load_client_settings(path: Path | None = None) -> Settings:
    """To reach a daemon over HTTP, its address is enough, and that has a default.

    A client never opens the store, so it need not be able to read the store's password.
    """
    if path is None and not DEFAULT_PATH.exists() and "kafka" not in _overrides():
        return environment_settings()
    path = _named_or_default(path)
    return settings_from(read_toml(path), str(path), ignoring=["store"])


def environment_settings() -> Settings:
    """What an HTTP client with no configuration file knows."""
    unused = Settings.model_fields.keys() - {"http"}
    return validated(_merged({}, _overrides(), unused) | {"products": {}, "routes": {}}, "the environment")


def settings_from(tables: Tables, source: str, ignoring: Collection[str] = ()) -> Settings:
    """`tables` with the environment over them. The sections in `ignoring` keep their defaults."""
    overrides = _overrides()
    where = f"{source}, with the {_PREFIX} variables over it" if overrides else source
    return validated(_merged(tables, overrides, ignoring), where)


def _named_or_default(path: Path | None) -> Path:
    if path is None and not DEFAULT_PATH.exists():
        raise InputError(f"there is no {DEFAULT_PATH} here: `psvplan init` writes one, or give --config")
    return path or DEFAULT_PATH


def _merged(tables: Tables, overrides: Tables, ignoring: Collection[str]) -> Tables:
    merged = _overlaid(without_overridden_secrets(tables, overrides), overrides)
    return with_secrets_read({name: section for name, section in merged.items() if name not in ignoring})


def validated(tables: Tables, where: str) -> Settings:
    try:
        return Settings.model_validate(tables)
    except ValidationError as error:
        raise InputError(concealed(f"{where}: {key_faults(error)}")) from None


def _overrides() -> Tables:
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


def _overlaid(tables: Tables, overrides: Tables) -> Tables:
    """A variable's name has no case and no hyphen, so `P_51` stands for the file's `P-51`."""
    merged = dict(tables)
    spellings = {re.sub(r"\W", "_", key.lower()): key for key in tables}
    for name, value in overrides.items():
        key = name if name in tables else spellings.get(re.sub(r"\W", "_", name), name)
        both_tables = isinstance(value, dict) and isinstance(merged.get(key), dict)
        merged[key] = _overlaid(merged[key], value) if both_tables else value
    return merged
