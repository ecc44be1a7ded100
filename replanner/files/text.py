"""Reads a file's bytes, and decodes them as text."""

import codecs
import re
from pathlib import Path

from replanner.errors import InputError

LARGEST_TEXT_BYTES = 256 << 20

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]")
_LETTER = "A-Za-zÀ-ÖØ-öø-ÿ"
_ACCENTED = "À-ÖØ-öø-ÿ"
# Windows-1252 decodes almost any bytes, so a wrong guess shows only in the result: another alphabet gives
# words of accented letters alone, and another Latin code page gives symbols inside words.
_NOT_WESTERN = re.compile(
    rf"[{_ACCENTED}]{{4}}"
    rf"|(?<![{_LETTER}])(?:[{_ACCENTED}]{{3}}|[{_ACCENTED}]{{2}}|[ÏÐÞÝËÇÑïðþýÿëçñ])(?![{_LETTER}])"
    rf"|[{_LETTER}][\u201aƒ„†‡\u02c6‰\u2039\u203a¢£¤¥¦¨¬¯±³¶\xb8¹¼½¾¿Ž][a-z]"
)


def read_text(path: Path) -> str:
    return decoded(read_bytes(path, LARGEST_TEXT_BYTES), str(path))


def read_bytes(path: Path, largest_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            # A pipe does not tell its size.
            too_large = path.stat().st_size > largest_bytes
            data = b"" if too_large else file.read(largest_bytes + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if too_large or len(data) > largest_bytes:
        raise InputError(f"{path} is over the limit of {largest_bytes >> 20} MiB: split it")
    return data


def decoded(data: bytes, location: str, legacy: str | None = None, remedy: str = "save it as UTF-8") -> str:
    """The text, with LF line ends. Data that is not Unicode is read as `legacy`, by default Windows-1252.

    An error begins with `location` and ends with `remedy`.
    """
    encoding = _unicode_encoding(data, trust_damaged=legacy is None) or legacy or "cp1252"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line, byte = error.object[: error.start].count(b"\n") + 1, error.object[error.start]
        fault = f"byte {byte:#x} is not {encoding} text"
        raise InputError(f"{location}, line {line}: {fault}: {remedy}") from None
    if "\0" in text:
        raise InputError(f"{location} is not text in UTF-8, UTF-16 or Windows-1252")
    # Old Windows programs end a file with Ctrl-Z, and joined files can have a second mark.
    text = text.lstrip("\ufeff").rstrip("\x1a")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if encoding == "cp1252" and legacy is None and (garbled := _NOT_WESTERN.search(text)):
        line = text.count("\n", 0, garbled.start()) + 1
        fault = f"this is neither Unicode nor Windows-1252, in which it would read {garbled[0]!r}"
        raise InputError(f"{location}, line {line}: {fault}: {remedy}")
    return text


def _unicode_encoding(data: bytes, *, trust_damaged: bool) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    zeros_first, zeros_second = data[:200:2].count(0), data[1:200:2].count(0)
    if max(zeros_first, zeros_second) > len(data[:200]) / 4:
        return "utf-16-be" if zeros_first > zeros_second else "utf-16-le"
    readable = data.decode("utf-8", errors="ignore")
    # A legacy encoding would read damaged UTF-8 without complaint, and garble every accent in it.
    unreadable_bytes = len(data) - len(readable.encode())
    is_damaged = trust_damaged and _BEYOND_ASCII.search(readable)
    return "utf-8" if not unreadable_bytes or is_damaged else None
