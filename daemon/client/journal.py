"""The plans that the twin has sailed. Given them again, the same world comes to the same point."""

import os
from collections import deque
from pathlib import Path

from pydantic import BaseModel, ValidationError

from replanner.allocation import Allocation, Assignment
from replanner.errors import InputError
from replanner.writers.files import writing_to

_OPENING = b'{"checksum":'


class _Entry(BaseModel):
    checksum: int
    """Of all that the world had reported when it asked for this plan."""
    changed: dict[str, Assignment | None]
    """By trip, since the entry before. None for a trip that has left the plan."""


class Journal:
    """A line of JSON for each plan."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._to_replay = deque(self._read() if path.exists() else ())
        self._last: Allocation = {}

    @property
    def is_replaying(self) -> bool:
        return bool(self._to_replay)

    def begin(self) -> None:
        """From now on the file shows that the daemon's events are this run's."""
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
        """On disk before the plan is sailed, or the daemon could hear of a voyage that a replay lacks."""
        with writing_to(self.path), self.path.open("ab") as file:
            file.write(line)
            file.flush()
            os.fsync(file.fileno())

    def _read(self) -> list[_Entry]:
        """A last line that a crash cut short is removed: its plan was never sailed."""
        foreign = InputError(f"{self.path} is not a journal of psvplan feed")
        try:
            *lines, torn = self.path.read_bytes().split(b"\n")
            entries = [_Entry.model_validate_json(line) for line in lines]
            if not torn.startswith(_OPENING[: len(torn)]):
                raise foreign
            os.truncate(self.path, self.path.stat().st_size - len(torn))
        except ValidationError:
            raise foreign from None
        except OSError as error:
            raise InputError(f"cannot use {self.path}: {error.strerror}") from None
        return entries
