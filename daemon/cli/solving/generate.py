"""`psvplan generate`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from replanner.errors import InputError


def generate(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the tables go.")],
    installations: Annotated[int, typer.Option(help="How many installations order cargo.")] = 60,
    vessels: Annotated[int, typer.Option(help="The size of the fleet.")] = 14,
    products: Annotated[int, typer.Option(help="Deck cargo, and one less than this many liquids.")] = 4,
    weeks: Annotated[int, typer.Option(help="Each brings two trips a route and a week's orders.")] = 1,
    routes: Annotated[
        int | None, typer.Option(help="How many routes.", show_default="4 to 7 installations on each")
    ] = None,
    seed: Annotated[int, typer.Option(help="The same seed gives the same tables.")] = 0,
    itineraries: Annotated[
        Literal["fixed", "route", "free"] | None,
        typer.Option(
            help="Write plain tables with positions, speeds and prices, and a psvplan.toml with this mode.",
            show_default="the SVPP layout",
        ),
    ] = None,
    start: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="When plain tables begin, in RFC 3339.", show_default="2024-01-01"),
    ] = None,
) -> None:
    """Write a random problem, like the published ones, for `solve` and `events` to read.

    Example: psvplan generate --installations 120 --vessels 36 --weeks 4 --seed 1 --out instance/
    Example: psvplan generate --installations 120 --vessels 36 --itineraries free --out base/
    """
    from daemon.cli.shared.table_source import start_time
    from replanner.tables.svpp import generator
    from replanner.tables.svpp.writer import write_svpp
    from replanner.tables.writing.generated.base import START, write_base

    if start is not None and itineraries is None:
        raise InputError("--start needs --itineraries, since the SVPP layout counts hours")
    problem = generator.generate(
        installations=installations, vessels=vessels, products=products, weeks=weeks, routes=routes, seed=seed
    )
    if itineraries is None:
        write_svpp(problem, out)
    else:
        write_base(problem, out, itineraries, seed=seed, start=start_time(start) or START)
    print(
        f"Wrote {len(problem.routes):,} routes, {len(problem.trips):,} trips, "
        f"{len(problem.vessels):,} vessels and {len(problem.orders):,} orders to {out}"
    )
