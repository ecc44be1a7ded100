"""What `psvplan init` writes: a configuration, with an example's tables if the user has none."""

import shlex
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from daemon.cli.shared.options import Flags
from daemon.cli.shared.table_source import CONFIG_NAME, TableSource, base_settings, with_flags
from replanner.errors import InputError
from replanner.files.writing import create_files, refuse_existing
from replanner.model import Problem
from replanner.tables.reading.discovery import NoTablesError
from replanner.tables.writing import example
from replanner.tables.writing.configuration import commented_configuration
from replanner.tables.writing.delimited import csv_text
from replanner.tables.writing.workbook import workbook_bytes

_NEXT_STEPS = ("psvplan check", "psvplan solve . --out plan.xlsx", "psvplan serve &", "psvplan send .")


def init_folder(folder: Path, flags: Flags, *, xlsx: bool) -> None:
    refuse_existing([folder / CONFIG_NAME])
    source = TableSource(folder, None, flags)
    contents = {CONFIG_NAME: _configuration_for(source)} if _has_tables(source) else _example(flags, xlsx)
    create_files({folder / name: content for name, content in contents.items()})
    print(f"Wrote {', '.join(contents)}. Next:\n")
    for step in _NEXT_STEPS if folder == Path() else (f"cd {shlex.quote(str(folder))}", *_NEXT_STEPS):
        print(f"  {step}")


def _has_tables(source: TableSource) -> bool:
    try:
        return source.path.is_dir() and source.tables is not None
    except NoTablesError:
        return False


def _configuration_for(source: TableSource) -> bytes:
    if isinstance(tables := source.read(), Problem):
        raise InputError(f"{source.path} is in the SVPP layout: `psvplan events` writes its configuration")
    settings = source.settings_with(tables)
    if not (settings.products and tables.has_routes):
        lacking = "vessels" if tables.has_routes else "routes"
        raise InputError(f"{source.path} has no table of {lacking}: add one, or name a new folder")
    return commented_configuration(source.conventions, settings).encode()


def _example(flags: Flags, xlsx: bool) -> dict[str, bytes]:
    conventions = with_flags(base_settings(None), flags).tables.conventions
    zone = conventions.timezone or "UTC"
    # The example is written in UTF-8, whatever the flags say of other tables.
    stated = replace(conventions, timezone=zone, encoding=None)
    contents = {CONFIG_NAME: commented_configuration(stated, example.SETTINGS).encode()}
    tables = example.example_tables(datetime.now(ZoneInfo(zone)).date())
    if xlsx:
        return contents | {"base.xlsx": workbook_bytes(tables)}
    comma = conventions.decimal == "comma"
    return contents | {f"{each.title}.csv": csv_text(each, decimal_comma=comma).encode() for each in tables}
