"""File readers."""

from os import PathLike
from pathlib import Path

from replanner.problem import Problem
from replanner.readers.svpp import read_svpp


def read(folder: str | PathLike[str]) -> Problem:
    """Read a folder of tables in the SVPP layout. Raises ValueError, naming file, row and column."""
    return read_svpp(Path(folder))
