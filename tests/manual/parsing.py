"""Reads a command line as psvplan would, without running it."""

from typer.main import get_command

from daemon.cli import build_app

PROGRAM = get_command(build_app())


def parse(arguments):
    """Raises if the command or an option is unknown, or a value is missing or of the wrong kind."""
    name, *rest = arguments
    if name not in ("--help", "--version") and "--help" not in rest:
        PROGRAM.commands[name].make_context(name, rest)
