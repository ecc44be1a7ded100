"""The one place where a file's bytes become text."""

import codecs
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


def read_text(path: Path) -> str:
    """Read UTF-8, what a byte-order mark declares, or failing those Windows-1252. Lines end in LF."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    for encoding in [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1] or [
        "utf-8",
        "cp1252",
    ]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(f"{path} is not text in UTF-8, Windows-1252, or UTF-16 with a byte-order mark")
