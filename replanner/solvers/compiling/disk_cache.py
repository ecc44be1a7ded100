"""Chooses the folder in which a module's compiled kernels are cached.

numba compiles callees and constants into an entry point, but watches only the entry point's own file. So the
folder is named after all the source that the module imports, and an edit to any of it starts a new one.
"""

import ast
import hashlib
import os
import sys
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

import numba

from replanner.files.cache import cache_folder


@cache
def folder_for(module_name: str) -> Path | None:
    """None if no folder can be written."""
    module = sys.modules[module_name]
    # numba also recompiles when the file's time changes, which `must_compile` can then tell by the folder.
    modified_ns = Path(module.__file__ or "").stat().st_mtime_ns
    digest = hashlib.sha256(f"{sys.version} {numba.__version__} {modified_ns}".encode())
    for _, source in sorted(_sources(module.__spec__.name if module.__spec__ else module_name).items()):
        digest.update(source)
    return cache_folder(f"kernels/{digest.hexdigest()[:16]}", os.environ.get("NUMBA_CACHE_DIR"))


def _sources(module: str) -> dict[str, bytes]:
    """The source of a module and of all that it imports, directly or not, from its own top-level package."""
    package = module.partition(".")[0]
    sources: dict[str, bytes] = {}
    pending = [module]
    while pending:
        name = pending.pop()
        if name not in sources and (path := _source_file(package, name)):
            sources[name] = path.read_bytes()
            pending += _imports(name, path)
    return sources


def _source_file(package: str, name: str) -> Path | None:
    """None unless `name` is a module in `package`."""
    top, *parts = name.split(".")
    stems = (Path(root, *parts) for root in sys.modules[package].__path__) if top == package else ()
    files = (file for stem in stems for file in (stem / "__init__.py", stem.with_suffix(".py")))
    return next((file for file in files if file.is_file()), None)


@cache
def _imports(module: str, path: Path) -> list[str]:
    """The names that a module imports. In `from a import b`, either `a` or `a.b` may be the module."""
    parent = module if path.stem == "__init__" else module.rpartition(".")[0]
    names: list[str] = []
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            names += (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), parent)
            names += (origin, *(f"{origin}.{alias.name}" for alias in node.names))
    return names
