"""Where sentences come from: a file, standard input or a TCP address."""

import io
import re
import socket
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import NamedTuple, cast

from replanner.errors import InputError

_ADDRESS = re.compile(r"(?:tcp://)?(?:(?P<name>[\w.-]+)|\[(?P<ipv6>[\w:.%]+)\]):(?P<port>\d{1,9})/?", re.I)
_LINE_END = re.compile(rb"\r*\n|\r")
_CHUNK_BYTES = 1 << 16
_LONGEST_LINE_BYTES = 4096
_CONNECT_SECONDS = 10
_SILENCE_SECONDS = 300
"""A connection that broke without a word looks like a silent one."""
_FIRST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = 1.0, 30.0


class Source(NamedTuple):
    name: str
    lines: Iterable[bytes]
    is_file: bool
    """Whether it was recorded earlier, and can be read again."""


def source_named(name: str, say: Callable[[str], None]) -> Source:
    """Nothing is read, and no connection made, until the first line is asked for."""
    if name == "-":
        return Source("standard input", lines_of(_file_chunks(None)), sys.stdin.seekable())
    path = Path(name)
    try:
        if path.is_dir():
            raise InputError(f"{name} is a folder: give one file, or pipe them all to `psvplan ais -`")
        if path.exists():
            return Source(name, lines_of(_file_chunks(path)), path.is_file())
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}") from None
    if not (address := _ADDRESS.fullmatch(name)):
        raise InputError(f"{name} is neither a file nor an address of the form tcp://HOST:PORT")
    if not 0 < (port := int(address["port"])) < 1 << 16:
        raise InputError(f"{name}: the port must be from 1 to 65535")
    return Source(name, lines_of(_tcp_chunks(name, address["name"] or address["ipv6"], port, say)), False)


def lines_of(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Each line as soon as it ends, in any way. Junk with no line ends is cut, so that it fills no memory."""
    rest, after_return = b"", False
    for chunk in chunks:
        # Without its NUL bytes, UTF-16 as PowerShell writes it is ASCII.
        if not (text := chunk.replace(b"\0", b"")):
            continue
        *lines, rest = _LINE_END.split(rest + (text.removeprefix(b"\n") if after_return else text))
        after_return = text.endswith(b"\r")
        yield from lines
        if len(rest) > _LONGEST_LINE_BYTES:
            yield rest
            rest = b""
    if rest:
        yield rest


def _file_chunks(path: Path | None) -> Iterator[bytes]:
    try:
        with path.open("rb") if path else nullcontext(cast(io.BufferedReader, sys.stdin.buffer)) as file:
            while chunk := file.read1(_CHUNK_BYTES):
                yield chunk
    except OSError as error:
        raise InputError(f"{path or 'standard input'}: {error.strerror}") from None


def _tcp_chunks(name: str, host: str, port: int, say: Callable[[str], None]) -> Iterator[bytes]:
    """Without end: it connects again whenever the connection fails."""
    pause_seconds, said = _FIRST_PAUSE_SECONDS, None
    while True:
        fault, last = "it closed the connection", b"\n"
        try:
            with socket.create_connection((host, port), _CONNECT_SECONDS) as connection:
                connection.settimeout(_SILENCE_SECONDS)
                while chunk := connection.recv(_CHUNK_BYTES):
                    if said != "":
                        say(f"Reading {name}")
                    pause_seconds, said, last = _FIRST_PAUSE_SECONDS, "", chunk
                    yield chunk
        except UnicodeError:
            raise InputError(f"{name}: {host!r} is not a host's name") from None
        except OSError as error:
            fault = error.strerror or str(error)
        if not last.endswith((b"\n", b"\r")):
            yield b"\n"
        if fault != said:
            say(f"{name}: {fault}; trying again")
            said = fault
        time.sleep(pause_seconds)
        pause_seconds = min(2 * pause_seconds, _LONGEST_PAUSE_SECONDS)
