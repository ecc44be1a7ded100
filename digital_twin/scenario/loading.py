"""Reads a scenario file over the default one."""

import tomllib
from importlib.resources import files
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from digital_twin.scenario.model import Scenario
from digital_twin.scenario.wave_file import read_wave_heights
from replanner.errors import InputError
from replanner.files.toml import read_toml
from replanner.text.validation_errors import key_faults

_REPLACED_WHOLE = ("installations", "routes")


def load_scenario(path: Path | None = None) -> Scenario:
    """The thesis's case, with whatever `path` changes in it. Raises InputError, naming the key."""
    if path is None:
        return scenario_with({})
    scenario = scenario_with(read_toml(path), source=str(path))
    if scenario.waves.file is None:
        return scenario
    try:
        heights = read_wave_heights(path.parent / scenario.waves.file)
    except InputError as error:
        raise InputError(f"{path}: waves.file: {error}") from None
    return scenario.model_copy(update={"measured_waves_m": heights})


def scenario_with(changes: dict[str, Any], source: str = "scenario") -> Scenario:
    if "measured_waves_m" in changes:
        raise InputError(f"{source}: measured_waves_m: unknown key; name a file in waves.file")
    tables = tomllib.loads(files(__package__).joinpath("thesis.toml").read_text(encoding="utf-8"))
    for key, change in changes.items():
        merges = isinstance(change, dict) and isinstance(tables.get(key), dict) and key not in _REPLACED_WHOLE
        tables[key] = tables[key] | change if merges else change
    try:
        return Scenario.model_validate(tables)
    except ValidationError as error:
        raise InputError(f"{source}: {key_faults(error)}") from None
