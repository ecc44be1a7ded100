"""`psvplan replay`."""

import math
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from daemon.cli.shared.options import ConfigFile
from replanner.errors import InputError

_Assignments = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="A setting to try. Repeat a key to compare its values."),
]
_Files = Annotated[
    list[Path] | None, typer.Option(metavar="FILE", help="Another configuration to try. May be repeated.")
]
_Start = Annotated[
    str | None,
    typer.Option("--from", metavar="TIME", help="A date in UTC, or a time.", show_default="the first event"),
]
_End = Annotated[
    str | None,
    typer.Option(metavar="TIME", help="It may lie beyond the last event.", show_default="the last event"),
]
_Iterations = Annotated[
    int | None,
    typer.Option(min=1, max=10**10, help="Steps of each solve.", show_default="40000 for auto, else 100"),
]


def replay(
    config: ConfigFile = None,
    assignments: _Assignments = None,
    against: _Files = None,
    start: _Start = None,
    until: _End = None,
    every_hours: Annotated[float, typer.Option(min=0.01, max=8760, help="Between replans.")] = 3.0,
    iterations: _Iterations = None,
    seed: Annotated[int, typer.Option(help="The same seed gives the same result.")] = 0,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON in place of a table.")] = False,
) -> None:
    """Run the stored history again under other settings, and compare the outcomes. It only reads the store.

    Example: psvplan replay --set planning.freeze_hours=24
    Example: psvplan replay --against other.toml --from 2027-01-04 --json
    """
    from daemon.cli.history import replay_output as output
    from daemon.config import load_settings
    from daemon.replay.recording import read_recording
    from daemon.replay.runs import ReplayOptions, as_recorded, replan_times, replayed
    from daemon.replay.variants import variants

    first, last = _time("--from", start), _time("--until", until)
    if first and last and last < first:
        raise InputError("--until is before --from")
    if math.isnan(every_hours):
        raise InputError("--every-hours: must be a number")
    settings, options = load_settings(config), ReplayOptions(every_hours, iterations, seed)
    compared = variants(settings, assignments or [], against or [])
    recording = read_recording(settings, first, last)
    replans, runs = len(replan_times(recording, settings, every_hours)), {}
    for name, own in compared.items():
        with output.progress(name, replans) as advance:
            runs[name] = replayed(recording, own, options, advance)
    comparison = output.comparison(recording, replans, as_recorded(recording, settings), runs)
    (output.print_json if as_json else output.print_table)(comparison)


def _time(option: str, text: str | None) -> datetime | None:
    from daemon.cli.shared.table_source import start_time

    return start_time(text if text is None or ":" in text else f"{text}T00:00:00Z", option)
