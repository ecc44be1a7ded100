"""The `[twin]` section of the daemon's configuration."""

from pydantic import Field

from replanner.settings import Section


class TwinSettings(Section):
    """The random delays under which a plan is validated.

    A spread is a standard deviation, as a share of the planned hours.
    """

    replications: int = Field(100, ge=0, le=10_000)
    """0 turns validation off."""
    seed: int = 0
    sailing_spread: float = Field(0.1, ge=0, le=10)
    handling_spread: float = Field(0.2, ge=0, le=10)
    wait_chance: float = Field(0.15, ge=0, le=1)
    """The chance that a vessel must wait before it can work at an installation."""
    wait_hours: float = Field(3.0, ge=0, le=10_000)
    """The mean of such a wait."""
