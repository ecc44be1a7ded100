"""Puts files on the disk, whole or not at all."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from replanner.errors import InputError


def refuse_existing(paths: Iterable[Path]) -> None:
    if taken := [str(path) for path in paths if os.path.lexists(path)]:
        verb = "exists: remove it" if len(taken) == 1 else "exist: remove them"
        raise InputError(f"{', '.join(taken)} already {verb}, or choose another folder")


def create(files: Mapping[Path, bytes]) -> None:
    """Writes none if any exists."""
    refuse_existing(files)
    for path, content in files.items():
        with writing_to(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                file.write(content)


def replace(path: Path, content: bytes) -> None:
    """A full disk leaves the earlier file as it was."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    with writing_to(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def writing_to(path: Path) -> Iterator[None]:
    """A failure of the file system in the block becomes an error that names `path`."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
