"""Writes files, with errors that name the file."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from replanner.errors import InputError


def refuse_existing(paths: Iterable[Path]) -> None:
    if taken := [str(path) for path in paths if os.path.lexists(path)]:
        verb = "exists: remove it" if len(taken) == 1 else "exist: remove them"
        raise InputError(f"{', '.join(taken)} already {verb}, or choose another folder")


def create_files(files: Mapping[Path, bytes]) -> None:
    """Write new files. If any of them exists, none is written."""
    refuse_existing(files)
    for path, content in files.items():
        with writing_to(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                file.write(content)


def replace_file(path: Path, content: bytes) -> None:
    """Write a file atomically, so that a full disk leaves the earlier one as it was."""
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
    """Turn an OSError in the block into an InputError that names `path`."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
