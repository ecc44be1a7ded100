"""Reads a TOML file, and explains the mistakes that come from Windows paths and word processors."""

import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from replanner.errors import InputError
from replanner.files.text import read_text

_BACKSLASH_ADVICE = r"write a Windows path in single quotes, as 'C:\base\ca.pem', or with forward slashes"
_ADVICE = {
    re.compile(r'"[^"]*\\'): _BACKSLASH_ADVICE,
    re.compile("[\u2018\u2019\u201c\u201d]"): 'use straight quotes ("), not typographic ones',
    re.compile("\u00a0"): "the line has a no-break space",
    re.compile(r"=\s*\d+,\d"): "write a decimal point, not a comma",
    re.compile(r"""^\s*\[[^"'\]]*[^\w.\]"'-][^"'\]]*\]""", re.ASCII): (
        'quote a name that has spaces or accents, as in [products."Carga de convés"]'
    ),
}
_CONTROL = re.compile(r"[\x00-\x1f]")


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path)
    try:
        tables = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError("; ".join([f"{path}: {error}", *_advice(text, str(error))])) from None
    # "C:\temp\base.db" is valid TOML, in which \t is a tab and \b a backspace.
    if key := next(_keys_with_control_characters(tables), None):
        raise InputError(f"{path}: {key}: a backslash here makes a control character; {_BACKSLASH_ADVICE}")
    return tables


def _advice(text: str, error: str) -> list[str]:
    """Hints for the line that failed. The line itself is not quoted, since it may hold a secret."""
    line_number = re.search(r"at line (\d+)", error)
    line = text.split("\n")[int(line_number[1]) - 1 if line_number else -1]
    return [advice for mistake, advice in _ADVICE.items() if mistake.search(line)]


def _keys_with_control_characters(table: dict[str, Any]) -> Iterator[str]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from (f"{key}.{inner}" for inner in _keys_with_control_characters(value))
        elif isinstance(value, str) and _CONTROL.search(value):
            yield key
