"""Options that several commands share."""

import inspect
import math
from collections.abc import Callable, Mapping
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer


def positive(number: float | None) -> float | None:
    if number is not None and not 0 < number < math.inf:
        raise typer.BadParameter("must be a number above 0")
    return number


ConfigFile = Annotated[
    Path | None, typer.Option("--config", help="The daemon's configuration.", show_default="psvplan.toml")
]
Vessels = Annotated[int, typer.Option(min=1, max=10_000, help="Multi-product vessels in the fleet.")]
Speed = Annotated[float, typer.Option(callback=positive, help="Simulated hours a second, at most.")]
RunDays = Annotated[
    float | None, typer.Option(callback=positive, help="Simulated days to run.", show_default="until Ctrl-C")
]

DaemonUrl = Annotated[str | None, typer.Option(help="A daemon's HTTP address, in place of --config.")]
Tables = Annotated[Path, typer.Argument(metavar="TABLES", help="A folder of tables, or a workbook.")]

Flags = Mapping[str, str]
"""The conventions of tables that were given on the command line, by name."""
_Command = Callable[..., None]
_CONVENTIONS = {
    "timezone": typer.Option(metavar="ZONE", help="Of the tables' times, such as America/Sao_Paulo."),
    "dates": typer.Option(metavar="ORDER", help="day-first or month-first, for 03/04/2027."),
    "decimal": typer.Option(
        metavar="MARK", help="point or comma, for 1.234. With comma, CSV has semicolons."
    ),
    "repeated_hour": typer.Option(metavar="WHICH", help="first or second, for a time as the clocks go back."),
    "encoding": typer.Option(metavar="NAME", help="Of text that is neither Unicode nor Windows-1252."),
}


def convention_flags(*only: str) -> Callable[[_Command], _Command]:
    """Gives a command an option for each convention, or `only` these, and passes it those set as `flags`."""
    options = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=None,
            annotation=Annotated[str | None, _CONVENTIONS[name]],
        )
        for name in only or _CONVENTIONS
    ]

    def decorate(command: _Command) -> _Command:
        @wraps(command)
        def run(**arguments: Any) -> None:
            given = {option.name: arguments.pop(option.name) for option in options}
            command({name: value for name, value in given.items() if value is not None}, **arguments)

        _flags, *own = inspect.signature(command).parameters.values()
        run.__signature__ = inspect.Signature([*own, *options])  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in (*own, *options)}
        return run

    return decorate
