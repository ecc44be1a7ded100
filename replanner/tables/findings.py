"""Collects the faults and notes from reading tables, so that the user gets them all at once."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from replanner.errors import InputError

MAX_FAULTS = 1000


@dataclass
class Findings:
    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """Warnings, which do not stop the tables from being used."""

    def fault(self, message: str) -> None:
        self.faults.append(message)
        if len(self.faults) >= MAX_FAULTS:
            raise InputError(f"{self._report()}\nReading stopped here, and there may be more.")

    @contextmanager
    def catching(self, where: str) -> Iterator[None]:
        """Record an InputError that ends the block as a fault at `where`."""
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
