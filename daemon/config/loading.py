"""Reads the configuration, and names every key that is wrong."""

import os
import re
from collections.abc import Collection
from pathlib import Path

from pydantic import ValidationError
from pydantic_settings import BaseSettings, EnvSettingsSource, SettingsConfigDict, SettingsError

from daemon.config.secrets import Sections, with_secrets_read, without_overridden_secrets
from daemon.config.sections import Settings
from daemon.runtime.redaction import redacted
from replanner.errors import InputError
from replanner.files.toml import read_toml
from replanner.text.validation_errors import key_faults

DEFAULT_PATH = Path("psvplan.toml")
_PREFIX = "PSVPLAN_"


class _Environment(BaseSettings, Settings):
    """Tells pydantic-settings which variables hold JSON."""

    model_config = SettingsConfigDict(env_prefix=_PREFIX, env_nested_delimiter="__")


def load_settings(path: Path | None = None) -> Settings:
    path = _named_or_default(path)
    return settings_from(read_toml(path), str(path))


def load_client_settings(path: Path | None = None) -> Settings:
    """The settings of a client, which needs no file to reach a daemon at the default HTTP address.

    `[store]` is ignored, so that a client need not be able to read the store's password.
    """
    if path is None and not DEFAULT_PATH.exists() and "kafka" not in _overrides():
        return environment_settings()
    path = _named_or_default(path)
    return settings_from(read_toml(path), str(path), ignoring=["store"])


def environment_settings() -> Settings:
    """The `[http]` settings from the environment alone, for a client with no configuration file."""
    unused = Settings.model_fields.keys() - {"http"}
    return validated(_merged({}, _overrides(), unused) | {"products": {}, "routes": {}}, "the environment")


def settings_from(sections: Sections, source: str, ignoring: Collection[str] = ()) -> Settings:
    """Validate `sections`, overridden by the environment. Those named in `ignoring` keep their defaults."""
    overrides = _overrides()
    where = f"{source}, with the {_PREFIX} variables over it" if overrides else source
    return validated(_merged(sections, overrides, ignoring), where)


def _named_or_default(path: Path | None) -> Path:
    if path is None and not DEFAULT_PATH.exists():
        raise InputError(f"there is no {DEFAULT_PATH} here: `psvplan init` writes one, or give --config")
    return path or DEFAULT_PATH


def _merged(sections: Sections, overrides: Sections, ignoring: Collection[str]) -> Sections:
    merged = _overlaid(without_overridden_secrets(sections, overrides), overrides)
    return with_secrets_read({name: section for name, section in merged.items() if name not in ignoring})


def validated(sections: Sections, where: str) -> Settings:
    try:
        return Settings.model_validate(sections)
    except ValidationError as error:
        raise InputError(redacted(f"{where}: {key_faults(error)}")) from None


def _overrides() -> Sections:
    for variable in os.environ:
        if variable.upper().startswith(_PREFIX):
            _check_section(variable)
    try:
        return EnvSettingsSource(_Environment)()
    except SettingsError as error:
        raise InputError(f"a {_PREFIX} variable for a list or a table must hold JSON: {error}") from None


def _check_section(variable: str) -> None:
    """Refuse a variable that is likely a misspelt key.

    Others are allowed, since other software sets variables such as PSVPLAN_SERVICE_HOST.
    """
    section, nested, _ = variable[len(_PREFIX) :].lower().partition("__")
    if section not in Settings.model_fields and (nested or section.split("_")[0] in Settings.model_fields):
        raise InputError(
            f"{variable}: unknown key; two underscores part the levels, as in {_PREFIX}HTTP__PORT"
        )


def _overlaid(sections: Sections, overrides: Sections) -> Sections:
    """Merge `overrides` into `sections`. A variable has no case or hyphen, so `P_51` matches `P-51`."""
    merged = dict(sections)
    spellings = {re.sub(r"\W", "_", key.lower()): key for key in sections}
    for name, value in overrides.items():
        key = name if name in sections else spellings.get(re.sub(r"\W", "_", name), name)
        both_sections = isinstance(value, dict) and isinstance(merged.get(key), dict)
        merged[key] = _overlaid(merged[key], value) if both_sections else value
    return merged
