"""`psvplan solve`."""

import gc
import json
import time
from pathlib import Path
from typing import Annotated

import typer

from replanner.errors import InputError
from replanner.methods.catalogue import METHOD_NAMES

FREE_LOADING_SECONDS = 0.6
"""Longer spent loading the method and the tables comes off the limit, so that the command ends on time."""
LONGEST_LOADING_SECONDS = 3.0
"""Any longer and it was compiling, which is announced and paid for only once."""


def solve(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="Has requests.csv, trips.csv and vessels.csv.")
    ],
    method: Annotated[str, typer.Option(help=f"One of {', '.join(METHOD_NAMES)}.")] = "auto",
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", show_default="5, unless --iterations is given")
    ] = None,
    iterations: Annotated[
        int | None,
        typer.Option(help="Stop after this many steps. With no time limit, the seed fixes the plan."),
    ] = None,
    seed: int = 0,
    as_json: Annotated[bool, typer.Option("--json", help="Print the whole plan as JSON.")] = False,
    html: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the board as one file.")
    ] = None,
) -> None:
    """Make one plan for one folder of tables. Ctrl-C gives the best plan so far.

    Example: psvplan solve instance/ --time-limit 5 --html plan.html
    """
    began = time.monotonic()
    import replanner
    from daemon.cli.solve_output import print_plan, progress, write_board
    from daemon.signals import stop_requests
    from replanner.document import plan_document
    from replanner.solving import prepare, seconds_allowed

    if html is not None and not html.parent.is_dir():
        raise InputError(f"cannot write {html}: {html.parent} is not a folder")
    seconds = seconds_allowed(time_limit, iterations)
    problem = replanner.read(folder)
    prepare(method)
    if seconds is not None:
        seconds = _less_loading(seconds, time.monotonic() - began)
    # Spares the collector, now and at exit, from walking all that numba or cvxpy loaded.
    gc.freeze()
    with stop_requests() as stop, progress(method, seconds) as report:
        plan = replanner.solve(
            problem,
            method,
            time_limit=seconds,
            iterations=iterations,
            seed=seed,
            stop=stop,
            on_progress=report,
        )
    document = plan_document(problem, plan)
    if as_json:
        print(json.dumps(document))
    else:
        print_plan(problem, plan, document)
    if html is not None:
        write_board(document, folder.resolve().name, html)


def _less_loading(seconds: float, loading_seconds: float) -> float:
    if not FREE_LOADING_SECONDS < loading_seconds < LONGEST_LOADING_SECONDS:
        return seconds
    return max(seconds / 2, seconds - loading_seconds + FREE_LOADING_SECONDS)
