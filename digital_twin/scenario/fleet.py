"""The vessels on charter."""

from dataclasses import dataclass

from digital_twin.choices import FleetKind
from replanner.errors import InputError


@dataclass(frozen=True, slots=True)
class Fleet:
    """The number of `vessels` that load in port, and of `oilers`, which carry a specialist fleet's diesel."""

    kind: str
    vessels: int
    oilers: int = 0

    def __post_init__(self) -> None:
        if self.kind not in tuple(FleetKind):
            raise InputError(f"unknown fleet {self.kind!r}: choose from {', '.join(FleetKind)}")
        if self.vessels < 1:
            raise InputError(f"vessels must be at least 1, not {self.vessels}")
        if self.oilers < 0:
            raise InputError(f"oilers must not be negative, but is {self.oilers}")
        if self.oilers and self.kind == FleetKind.MULTIPRODUCT:
            raise InputError("a multiproduct fleet has no oilers: its port vessels carry the diesel")

    @property
    def size(self) -> str:
        counts = {"vessel": self.vessels, "oiler": self.oilers}
        return " + ".join(f"{count} {kind}{'s' * (count > 1)}" for kind, count in counts.items() if count)

    @property
    def port_liquids(self) -> tuple[str, ...]:
        return ("water",) if self.kind == FleetKind.SPECIALIST else ("diesel", "water")
