"""Reads secrets. A key of type `SecretStr` may be given as `KEY_file`, which names a file that holds it."""

import os
from collections.abc import Iterator
from copy import deepcopy
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, SecretStr

from daemon.config.sections import Settings
from daemon.runtime.redaction import register_secret
from replanner.errors import InputError
from replanner.files.text import read_text

Sections = dict[str, Any]


def without_overridden_secrets(sections: Sections, overrides: Sections) -> Sections:
    """Drop the file's secrets that the environment also sets, whether as `KEY` or as `KEY_file`."""
    kept = deepcopy(sections)
    for section, key in _secret_keys():
        forms = {key, f"{key}_file"}
        if forms & _section(overrides, section).keys():
            for form in forms:
                _section(kept, section).pop(form, None)
    return kept


def with_secrets_read(sections: Sections) -> Sections:
    """Replace each `KEY_file` with its `KEY`, and register every secret for redaction."""
    filled = deepcopy(sections)
    for section, key in _secret_keys():
        table = _section(filled, section)
        if f"{key}_file" in table:
            if key in table:
                raise InputError(f"{section}.{key} and {section}.{key}_file are both set: keep one")
            table[key] = _read(f"{section}.{key}_file", str(table.pop(f"{key}_file")))
        if isinstance(secret := table.get(key), str):
            register_secret(secret)
    return filled


def _read(key: str, path: str) -> str:
    if not os.access(path, os.F_OK):
        # The value is not quoted: it may be the secret itself, under the wrong key.
        raise InputError(f"{key}: there is no such file, or its folder may not be read")
    try:
        secret = read_text(Path(path)).rstrip("\n")
    except InputError as error:
        raise InputError(f"{key}: {error}") from None
    if not secret or "\n" in secret:
        raise InputError(f"{key}: {path} must hold the secret alone, on one line")
    return secret


def _secret_keys() -> Iterator[tuple[str, str]]:
    for section, field in Settings.model_fields.items():
        for model in _alternatives(field.annotation):
            if isinstance(model, type) and issubclass(model, BaseModel):
                keys = model.model_fields.items()
                yield from ((section, key) for key, of in keys if SecretStr in _alternatives(of.annotation))


def _alternatives(annotation: object) -> tuple[object, ...]:
    return get_args(annotation) or (annotation,)


def _section(sections: Sections, name: str) -> Sections:
    section = sections.get(name)
    return section if isinstance(section, dict) else {}
