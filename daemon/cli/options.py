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

Timezone = Annotated[
    str | None, typer.Option(metavar="ZONE", help="Of the tables' times, such as America/Sao_Paulo.")
]
Dates = Annotated[str | None, typer.Option(metavar="ORDER", help="day-first or month-first, for 03/04/2027.")]
Decimal = Annotated[
    str | None,
    typer.Option(metavar="MARK", help="point or comma, for 1.234. With comma, CSV has semicolons."),
]
RepeatedHour = Annotated[
    str | None, typer.Option(metavar="WHICH", help="first or second, for a time as the clocks go back.")
]
Encoding = Annotated[
    str | None, typer.Option(metavar="NAME", help="Of text that is neither Unicode nor Windows-1252.")
]
DaemonUrl = Annotated[str | None, typer.Option(help="A daemon's HTTP address, in place of --config.")]
