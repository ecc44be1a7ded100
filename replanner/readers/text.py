"""The one place where a file's bytes become text."""

import codecs
import re
from pathlib import Path

from replanner.errors import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]")


def read_text(path: Path) -> str:
    """Read UTF-8, what a byte-order mark declares, or failing those Windows-1252. Lines end in LF."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    encoding = _encoding_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line, byte = error.object[: error.start].count(b"\n") + 1, error.object[error.start]
        raise InputError(f"{path}, line {line}: byte {byte:#x} is not {encoding} text") from None
    if "\0" in text:
        raise InputError(f"{path} is not text in UTF-8, Windows-1252, or UTF-16 with a byte-order mark")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Windows-1252 would read damaged UTF-8 without complaint, and garble every accent in it.
    has_utf8_letters = _BEYOND_ASCII.search(data.decode("utf-8", errors="ignore"))
    return "utf-8" if has_utf8_letters or data.isascii() else "cp1252"
