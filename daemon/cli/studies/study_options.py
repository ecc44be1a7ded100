"""The options that `simulate` and `size-fleet` share."""

from pathlib import Path
from typing import Annotated

import typer

from digital_twin.choices import FleetKind, PolicyName

DEFAULT_OILERS = 9

Fleets = Annotated[
    list[FleetKind] | None,
    typer.Option(
        "--fleet",
        metavar="|".join(FleetKind),
        help="Who carries the diesel. Repeat to compare.",
        show_default="multiproduct",
    ),
]
Policies = Annotated[
    list[PolicyName] | None,
    typer.Option(
        "--policy",
        metavar="|".join(PolicyName),
        help="Who assigns vessels and cargo. Repeat to compare.",
        show_default="fifo",
    ),
]
ScenarioFile = Annotated[
    Path | None, typer.Option("--scenario", help="A scenario in TOML.", show_default="the thesis's case")
]
Days = Annotated[float, typer.Option(help="Days measured in each replication.")]
WarmupDays = Annotated[float, typer.Option(help="Days run before measuring starts.")]
Seed = Annotated[int, typer.Option(help="The first replication's seed; the others count up from it.")]
Workers = Annotated[
    int | None, typer.Option(min=1, max=1024, help="Local processes.", show_default="all cores")
]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
Keep = Annotated[
    Path | None,
    typer.Option(
        metavar="DIR",
        help="Keep replications here for later studies. An interrupted study resumes even without it.",
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON in place of a table.")]
Html = Annotated[Path | None, typer.Option(metavar="FILE", help="Also write a report with plots.")]
