"""Gathers what is wrong with some tables, so that their user hears all of it at once."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from replanner.errors import InputError

MOST_FAULTS = 1000


@dataclass
class Findings:
    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """Worth knowing, but no reason to refuse."""

    def fault(self, message: str) -> None:
        self.faults.append(message)
        if len(self.faults) >= MOST_FAULTS:
            raise InputError(f"{self._report()}\nReading stopped here, and there may be more.")

    @contextmanager
    def gathering(self, where: str) -> Iterator[None]:
        """An InputError ends the block, and becomes a fault."""
        try:
            yield
        except InputError as error:
            self.fault(f"{where}: {error}")

    def refuse_if_faulty(self) -> None:
        if self.faults:
            raise InputError(self._report())

    def _report(self) -> str:
        if len(self.faults) == 1:
            return self.faults[0]
        return "\n  ".join([f"{len(self.faults):,} faults:", *self.faults])
