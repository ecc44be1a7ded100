"""`psvplan generate`."""

from pathlib import Path
from typing import Annotated

import typer


def generate(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the three tables go.")],
    installations: Annotated[int, typer.Option(help="How many installations order cargo.")] = 60,
    vessels: Annotated[int, typer.Option(help="The size of the fleet.")] = 14,
    products: Annotated[int, typer.Option(help="Deck cargo, and one less than this many liquids.")] = 4,
    weeks: Annotated[int, typer.Option(help="Each brings two trips a route and a week's orders.")] = 1,
    routes: Annotated[
        int | None, typer.Option(help="How many routes.", show_default="4 to 7 installations on each")
    ] = None,
    seed: Annotated[int, typer.Option(help="The same seed gives the same tables.")] = 0,
) -> None:
    """Write a random problem, like the published ones, for `solve` and `events` to read.

    Example: psvplan generate --installations 120 --vessels 36 --weeks 4 --seed 1 --out instance/
    """
    from replanner.tables.svpp import generator
    from replanner.tables.svpp.writer import write_svpp

    problem = generator.generate(
        installations=installations, vessels=vessels, products=products, weeks=weeks, routes=routes, seed=seed
    )
    write_svpp(problem, out)
    print(
        f"Wrote {len(problem.routes):,} routes, {len(problem.trips):,} trips, "
        f"{len(problem.vessels):,} vessels and {len(problem.orders):,} orders to {out}"
    )
