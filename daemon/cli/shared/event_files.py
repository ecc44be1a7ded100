"""Reads files of events: JSON Lines, or one JSON array."""

import re
from pathlib import Path

from daemon.ingest.batches import split_json
from replanner.errors import InputError
from replanner.files.text import LARGEST_TEXT_BYTES, decoded, read_bytes
from replanner.tables.conventions import option
from replanner.tables.formats.opening import SUFFIXES

_JSON_START = re.compile(rb'[^!-~]*(?:\[[^!-~]*)?\{[^!-~]*"')


def holds_tables(path: Path) -> bool:
    """Whether it is a folder or file of tables. The suffix is not enough: Notepad saves JSON as .txt."""
    if path.is_dir() or path.suffix.lower() not in SUFFIXES:
        return path.is_dir()
    try:
        with path.open("rb") as file:
            return not _JSON_START.match(file.read(200))
    except OSError:
        return True


def read_events(file: Path, encoding: str | None = None) -> dict[str, bytes]:
    """Each event as one line, by its place in the file."""
    remedy = f"save it as UTF-8, {option('encoding', 'NAME')}"
    if not (text := decoded(read_bytes(file, LARGEST_TEXT_BYTES), str(file), encoding, remedy)).strip():
        raise InputError(f"{file} is empty")
    if (whole := split_json(text)) is not None:
        return {f"event {number}": event.replace("\n", " ").encode() for number, event in enumerate(whole, 1)}
    # Not `splitlines`: a JSON string may hold characters that it takes for line ends.
    lines = {f"line {number}": line for number, line in enumerate(text.split("\n"), 1) if line.strip()}
    if not any(line.lstrip().startswith("{") and line.rstrip().endswith("}") for line in lines.values()):
        raise InputError(
            f"{file} is neither JSON Lines, with one event on each line, nor a valid JSON array "
            "(a table's name ends in .csv or .xlsx)"
        )
    return {place: line.encode() for place, line in lines.items()}
