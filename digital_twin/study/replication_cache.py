"""Keeps finished replications on disk, so that an interrupted study resumes."""

import hashlib
import json
import os
import tempfile
from functools import cache
from pathlib import Path

import digital_twin
import replanner
from digital_twin.study.case import Case
from digital_twin.world.kpis import Kpis
from replanner.errors import InputError
from replanner.files.cache import cache_folder, why_unwritable


class ReplicationCache:
    """One file for each replication, named by its seed and a hash of its case and the program's code."""

    def __init__(self, folder: Path | None = None) -> None:
        """Without a `folder`, the files go to the user's cache, and `finish` removes them."""
        self._is_permanent = folder is not None
        self.folder = folder or _temporary_folder()
        self._used: set[Path] = set()
        if fault := why_unwritable(self.folder):
            raise InputError(f"cannot keep replications in {self.folder}: {fault}")

    def find(self, case: Case, seed: int) -> Kpis | None:
        """The stored KPIs, or None if the file is missing or cannot be read."""
        try:
            kpis: Kpis = json.loads(self._path(case, seed).read_bytes())
        except (OSError, ValueError):
            return None
        return kpis if isinstance(kpis, dict) else None

    def keep(self, case: Case, seed: int, kpis: Kpis) -> None:
        path = self._path(case, seed)
        draft = path.with_suffix(f".{os.getpid()}")
        try:
            draft.write_text(json.dumps(kpis))
            draft.replace(path)
        except OSError as error:
            raise InputError(f"cannot keep replications in {self.folder}: {error.strerror}") from None

    def finish(self) -> None:
        if not self._is_permanent:
            for path in self._used:
                path.unlink(missing_ok=True)

    def _path(self, case: Case, seed: int) -> Path:
        question = (case.scenario.model_dump_json(), case.label, float(case.days), float(case.warmup_days))
        digest = hashlib.sha256(repr((_code_digest(), question)).encode()).hexdigest()
        path = self.folder / f"{digest[:24]}-{seed}.json"
        self._used.add(path)
        return path


@cache
def _code_digest() -> str:
    digest = hashlib.sha256()
    for package in (replanner, digital_twin):
        for source in sorted(Path(package.__path__[0]).rglob("*.py")):
            digest.update(source.read_bytes())
    return digest.hexdigest()


def _temporary_folder() -> Path:
    return cache_folder("studies") or Path(tempfile.gettempdir(), f"psvplan-studies-{os.getuid()}")
