"""The settings to compare, each under the name of its column."""

import tomllib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path
from typing import Any

from daemon.config import PlanningSettings, Settings, validated
from replanner import settings as policy
from replanner.errors import InputError
from replanner.files.toml import read_toml

_SECTIONS = {*policy.Settings.model_fields, "twin"}
_WITHOUT_EFFECT = {
    *PlanningSettings.model_fields.keys() - policy.PlanningSettings.model_fields.keys(),
    *("clock", "time_limit_seconds", "max_ahead_hours", "stock_safety_share"),
}


def variants(settings: Settings, assignments: Sequence[str], files: Sequence[Path]) -> dict[str, Settings]:
    """The settings by column. The environment does not override them, or it could undo a difference."""
    tables = {
        path: {name: table for name, table in read_toml(path).items() if name in _SECTIONS} for path in files
    }
    others = {str(path): validated(own, str(path)) for path, own in tables.items()}
    return {"configured": settings, **dict(_combinations(settings, assignments)), **others}


def _combinations(settings: Settings, assignments: Sequence[str]) -> Iterator[tuple[str, Settings]]:
    choices = defaultdict(list)
    for key, text in map(_split, assignments):
        choices[key].append((key, text))
    for combination in product(*choices.values()) if choices else ():
        tables = settings.model_dump(include=_SECTIONS)
        for key, text in combination:
            _assign(tables, key, _value(text))
        yield " ".join(f"{key}={text}" for key, text in combination), validated(tables, "--set")


def _split(assignment: str) -> tuple[str, str]:
    key, equals, text = (part.strip() for part in assignment.partition("="))
    section, _, name = key.partition(".")
    if not (equals and name):
        raise InputError(f"--set: write {assignment!r} as SECTION.KEY=VALUE, as in planning.freeze_hours=12")
    if section not in _SECTIONS:
        raise InputError(f"--set: {key}: a replay uses only the sections {', '.join(sorted(_SECTIONS))}")
    if section == "planning" and name in _WITHOUT_EFFECT:
        hint = ": use --iterations" if name == "time_limit_seconds" else ""
        raise InputError(f"--set: {key} has no effect on a replay{hint}")
    return key, text


def _value(text: str) -> object:
    """As in TOML, but a word needs no quotes."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text


def _assign(tables: dict[str, Any], key: str, value: object) -> None:
    *path, name = key.split(".")
    for part in path:
        if not isinstance(tables := tables.setdefault(part, {}), dict):
            raise InputError(f"--set: {key}: {part} is not a table")
    tables[name] = value
