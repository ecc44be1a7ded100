"""The `[planning]` section: the planner's keys, and the daemon's for when to replan."""

from typing import Annotated

from pydantic import Field, field_validator

from replanner import settings
from replanner.solvers.catalogue import METHOD_NAMES

_Seconds = Annotated[settings.Number, Field(ge=0, le=86_400)]


class PlanningSettings(settings.PlanningSettings):
    debounce_seconds: _Seconds = 0.05
    max_wait_seconds: _Seconds = 1.0
    replan_every_seconds: Annotated[_Seconds, Field(gt=0)] = 60.0
    overrun_seconds: Annotated[_Seconds, Field(gt=0)] = 10.0
    """How long past its time limit the solver may run before it is killed."""
    idle_after_seconds: _Seconds = 2.0
    idle_seconds: _Seconds = 10.0
    """Each method's time limit in a round of idle improvement. 0 turns that off."""
    idle_methods: tuple[str, ...] | None = None

    @field_validator("idle_methods")
    @classmethod
    def _known(cls, names: tuple[str, ...] | None) -> tuple[str, ...] | None:
        if unknown := [name for name in names or () if name not in METHOD_NAMES]:
            raise ValueError(f"unknown method {unknown[0]!r}: choose from {', '.join(METHOD_NAMES)}")
        return names

    @property
    def improvers(self) -> tuple[str, ...]:
        """The methods that improve a plan while the daemon is idle. By default only `auto` has any."""
        if not self.idle_seconds:
            return ()
        if self.idle_methods is not None:
            return self.idle_methods
        return ("auto", "rf-2s") if self.method == "auto" else ()

    @property
    def voyage_improvers(self) -> tuple[str, ...]:
        """`improvers` for a problem that plans voyages: relax-and-fix then goes day by day."""
        return tuple("rf-days" if name == "rf-2s" else name for name in self.improvers)
