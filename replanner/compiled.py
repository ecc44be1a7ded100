"""How kernels are compiled and cached, and the record tables that they work on."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, Protocol, TypeVar, cast, get_type_hints

import numba
import numpy as np

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Record = TypeVar("_Record")
_Row = TypeVar("_Row", covariant=True)

# Without numba's runtime a kernel cannot allocate, and so spends no time counting references to arrays.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_FIELD_TYPES = {int: np.int32, float: np.float64, bool: np.bool_, np.uint64: np.uint64}


def kernel(function: _Function) -> _Function:
    """Compile a function that only other kernels call."""
    return cast(_Function, _once(numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)))


def inlined(function: _Function) -> _Function:
    """Compile a small, hot kernel into its callers."""
    return cast(_Function, _once(numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)))


def spliced(function: _Function) -> _Function:
    """Paste a function into its callers' source.

    numba optimises all that a kernel calls over again with it, which makes outer kernels slow to compile.
    """
    return cast(_Function, numba.njit(inline="always", **_OPTIONS)(function))


def _once(dispatcher: Any) -> Any:
    """Pass every signed integer as 64 bits, or numba compiles anew for each width and each constant."""
    resolve = dispatcher.get_call_template

    def widened(kind: Any) -> Any:
        return numba.int64 if isinstance(kind, numba.types.Integer) and kind.signed else kind

    dispatcher.get_call_template = lambda kinds, named: resolve(tuple(map(widened, kinds)), named)
    return dispatcher


def entry_point(function: _Function) -> _Function:
    """Compile a kernel that Python calls. It releases the GIL, and is cached on disk if that can be."""
    folder = _cache_folder(Path(sys.modules[function.__module__].__file__ or "").parent)
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
    try:
        return cast(_Function, numba.njit(nogil=True, cache=folder is not None, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = usual


def must_compile(function: Callable[..., Any]) -> bool:
    """Whether the first call of an entry point will compile it, rather than load it from the cache."""
    dispatcher = cast(Any, function)
    folder = dispatcher.stats.cache_path
    return not dispatcher.signatures and not (
        folder and any(Path(folder).glob(f"*.{function.__name__}-*.nbc"))
    )


@cache
def _cache_folder(package: Path) -> Path | None:
    """A folder outside the install, which may be read-only, for this very state of the package's source.

    numba watches only an entry point's own file, and would keep running the old code of its callees.
    """
    digest = hashlib.sha256(f"{sys.version} {numba.__version__}".encode())
    for source in [Path(__file__), *sorted(package.glob("*.py"))]:
        digest.update(source.read_bytes() + str(source.stat().st_mtime_ns).encode())
    for root in _cache_roots():
        folder = root / "psvplan" / "kernels" / digest.hexdigest()[:16]
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def _cache_roots() -> Iterator[Path]:
    for variable in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME"):
        if os.environ.get(variable):
            yield Path(os.environ[variable])
    if (home := Path(os.path.expanduser("~"))).is_absolute():  # noqa: PTH111  Path.home() can raise
        yield home / ".cache"


class Table(Protocol[_Row]):
    """A numpy record array as a kernel sees it: each row has the attributes of one class."""

    def __getitem__(self, index: Any) -> _Row: ...

    def __len__(self) -> int: ...


def _dtype(record: type) -> np.dtype[np.void]:
    return np.dtype([(name, _FIELD_TYPES[kind]) for name, kind in get_type_hints(record).items()], align=True)


def table(record: type[_Record], rows: Iterable[tuple[Any, ...]]) -> Table[_Record]:
    """A table with the fields that `record` annotates, from rows in that order. Fields left off are 0."""
    dtype = _dtype(record)
    zeros = (0,) * len(dtype.names or ())
    padded = [row + zeros[len(row) :] for row in rows]
    return cast(Table[_Record], np.array(padded, dtype=dtype))


def blank_table(record: type[_Record], length: int) -> Table[_Record]:
    return cast(Table[_Record], np.zeros(length, dtype=_dtype(record)))
