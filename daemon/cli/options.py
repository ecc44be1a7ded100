"""Options that several commands share."""

import math
from pathlib import Path
from typing import Annotated

import typer


def _positive(number: float | None) -> float | None:
    if number is not None and not 0 < number < math.inf:
        raise typer.BadParameter("must be a number above 0")
    return number


ConfigFile = Annotated[
    Path | None, typer.Option("--config", help="The daemon's configuration.", show_default="psvplan.toml")
]
Vessels = Annotated[int, typer.Option(min=1, max=10_000, help="Multi-product vessels in the fleet.")]
Speed = Annotated[float, typer.Option(callback=_positive, help="Simulated hours a second, at most.")]
RunDays = Annotated[
    float | None, typer.Option(callback=_positive, help="Simulated days to run.", show_default="until Ctrl-C")
]
