"""The command line. A command imports what is slow only when it runs, so that `--help` is quick."""

import inspect
import re
import sys
from collections.abc import Callable
from importlib import import_module
from typing import Annotated, Any

import typer

from daemon.client import UnreachableError
from replanner.errors import InputError

COMMANDS = {
    "demo": "running.demo",
    "init": "tables.init",
    "check": "tables.check",
    "serve": "running.serve",
    "send": "tables.send",
    "ais": "running.ais",
    "export": "tables.export",
    "feed": "running.feed",
    "solve": "solving.solve",
    "events": "tables.events",
    "generate": "solving.generate",
    "simulate": "studies.simulate",
    "size-fleet": "studies.size_fleet",
    "schema": "running.schema",
    "replay": "history.replay",
    "backup": "history.backup",
    "restore": "history.backup",
}
"""Each command, in the order of `--help`, with its module."""

_EXAMPLE = "Example: "


def build_app() -> typer.Typer:
    # Plain help loads in half the time, and leaves [brackets] and examples as they are written.
    app = typer.Typer(
        no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
    )
    app.callback(**_help_of(_psvplan))(_psvplan)
    for command, module in COMMANDS.items():
        function = getattr(import_module(f"daemon.cli.{module}"), command.replace("-", "_"))
        app.command(command, **_help_of(function))(function)
    return app


def _help_of(command: Callable[..., None]) -> dict[str, Any]:
    """Typer's help options from a command's docstring. Its examples go below the options, unwrapped."""
    description, *examples = map(str.strip, (inspect.getdoc(command) or "").split(_EXAMPLE))
    return {
        "help": description,
        "short_help": re.split(r"(?<=\.)\s", description)[0],
        "epilog": "\b\n" + "\n".join(_EXAMPLE + example for example in examples),
    }


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"psvplan {version('psvplan')}")
        raise typer.Exit


def _psvplan(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit."),
    ] = False,
) -> None:
    """Keeps a supply base's sailing plan current. Each command has a --help of its own.

    Example: psvplan demo
    """


def main() -> None:
    try:
        build_app()(prog_name="psvplan")
    except InputError as error:
        print(f"psvplan: {error}", file=sys.stderr)
        sys.exit(2)
    except UnreachableError as error:
        print(f"psvplan: {error}", file=sys.stderr)
        sys.exit(1)
