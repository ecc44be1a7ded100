"""The journal of `psvplan feed`: the plans that the twin has sailed.

A run resumes by replaying them, since the same seed and plans bring the world to the same point.
"""

import os
from collections import deque
from pathlib import Path

from pydantic import BaseModel, ValidationError

from replanner.errors import InputError
from replanner.files.writing import writing_to
from replanner.model import Allocation, Assignment

_ENTRY_PREFIX = b'{"checksum":'


class _Entry(BaseModel):
    checksum: int
    """A CRC of every event that the world had reported when it asked for this plan."""
    changed: dict[str, Assignment | None]
    """The trips that changed since the entry before, with None for one that has left the plan."""


class Journal:
    """A file with a line of JSON for each plan."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._to_replay = deque(self._read() if path.exists() else ())
        self._last: Allocation = {}

    @property
    def is_replaying(self) -> bool:
        return bool(self._to_replay)

    def begin(self) -> None:
        """Create the file. That it exists shows later that the daemon's events came from this run."""
        self._append(b"")

    def replay(self, checksum: int) -> Allocation:
        entry = self._to_replay.popleft()
        if entry.checksum != checksum:
            raise InputError(f"{self.path} is of a run with another scenario, fleet, seed or release")
        self._last = {trip: own for trip, own in {**self._last, **entry.changed}.items() if own}
        return self._last

    def record(self, checksum: int, plan: Allocation) -> None:
        trips = (trip for trip in {**self._last, **plan} if plan.get(trip) != self._last.get(trip))
        entry = _Entry(checksum=checksum, changed={trip: plan.get(trip) for trip in trips})
        self._append(entry.model_dump_json().encode() + b"\n")
        self._last = plan

    def _append(self, line: bytes) -> None:
        """Write and sync. It precedes the sailing, so the daemon never gets a voyage that a replay lacks."""
        with writing_to(self.path), self.path.open("ab") as file:
            file.write(line)
            file.flush()
            os.fsync(file.fileno())

    def _read(self) -> list[_Entry]:
        """The entries. A last line that a crash cut short is removed: its plan was never sailed."""
        not_a_journal = InputError(f"{self.path} is not a journal of psvplan feed")
        try:
            *lines, partial = self.path.read_bytes().split(b"\n")
            entries = [_Entry.model_validate_json(line) for line in lines]
            if not partial.startswith(_ENTRY_PREFIX[: len(partial)]):
                raise not_a_journal
            os.truncate(self.path, self.path.stat().st_size - len(partial))
        except ValidationError:
            raise not_a_journal from None
        except OSError as error:
            raise InputError(f"cannot use {self.path}: {error.strerror}") from None
        return entries
