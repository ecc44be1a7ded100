"""The command line. A command imports what is slow only when it runs, so that `--help` is quick."""

import sys
from importlib import import_module

import typer

from daemon.client import UnreachableError
from replanner.errors import InputError

COMMANDS = ("demo", "serve", "send", "feed", "solve", "events", "generate", "simulate", "size-fleet")


def build_app() -> typer.Typer:
    app = typer.Typer(
        help="Keeps a supply base's sailing plan current.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
    )
    for command in COMMANDS:
        name = command.replace("-", "_")
        app.command(command)(getattr(import_module(f"daemon.cli.{name}"), name))
    return app


def main() -> None:
    try:
        build_app()(prog_name="psvplan")
    except InputError as error:
        print(f"psvplan: {error}", file=sys.stderr)
        sys.exit(2)
    except UnreachableError as error:
        print(f"psvplan: {error}", file=sys.stderr)
        sys.exit(1)
