"""The decorators that compile kernels: functions that numba turns into machine code."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from replanner.solvers.compiling.disk_cache import folder_for
from replanner.solvers.compiling.linking import InnerCompiler

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Without numba's runtime a kernel cannot allocate, and so spends no time counting references to arrays.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INNER_OPTIONS = {**_OPTIONS, "no_cpython_wrapper": True, "pipeline_class": InnerCompiler}


def kernel(function: _Function) -> _Function:
    """Compile a function that only other kernels call."""
    # Unless it is stated, `forceinline` is inherited from whichever caller is compiled first.
    return cast(_Function, _once(numba.njit(forceinline=False, **_INNER_OPTIONS)(function)))


def inlined(function: _Function) -> _Function:
    """Compile a small, hot kernel into its callers."""
    return cast(_Function, _once(numba.njit(forceinline=True, **_INNER_OPTIONS)(function)))


def spliced(function: _Function) -> _Function:
    """Paste a function into its callers' source.

    Its arguments are then never passed, and what does not depend on them is worked out once.
    """
    return cast(_Function, numba.njit(inline="always", **_OPTIONS)(function))


def _once(dispatcher: Any) -> Any:
    """Compile for 64-bit integers only, or numba compiles anew for each width and each constant."""
    resolve = dispatcher.get_call_template

    def widened(kind: Any) -> Any:
        return numba.int64 if isinstance(kind, numba.types.Integer) and kind.signed else kind

    dispatcher.get_call_template = lambda kinds, named: resolve(tuple(map(widened, kinds)), named)
    return dispatcher


def entry_point(function: _Function) -> _Function:
    """Compile a kernel that Python calls. It releases the GIL, and is cached on disk if that can be."""
    folder = folder_for(function.__module__)
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
    try:
        return cast(_Function, numba.njit(nogil=True, cache=folder is not None, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = usual


def must_compile(function: Callable[..., Any]) -> bool:
    """Whether the first call of an entry point will compile it, rather than load it from the cache."""
    dispatcher = cast(Any, function)
    folder = dispatcher.stats.cache_path
    on_disk = folder and any(Path(folder).glob(f"*.{function.__name__}-*.nbc"))
    return not (dispatcher.signatures or on_disk)
