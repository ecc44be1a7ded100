"""`--help` is quick, and its examples are commands that psvplan takes."""

import re
import subprocess
import sys
from importlib.metadata import version

import pytest
from typer.testing import CliRunner

from daemon.cli import COMMANDS, build_app
from tests.manual.blocks import psvplan_arguments
from tests.manual.parsing import parse

LIST_LIBRARIES = """
import contextlib, io, sys
import typer
def greet(times: int = 1): ...
with contextlib.suppress(SystemExit):
    typer.run(greet)
loaded = set(sys.modules)
from daemon.cli import COMMANDS, main
for command in ("", *COMMANDS):
    sys.argv[1:] = [*command.split(), "--help"]
    with contextlib.suppress(SystemExit), contextlib.redirect_stdout(io.StringIO()):
        main()
print(*{name.partition(".")[0] for name in set(sys.modules) - loaded} - sys.stdlib_module_names)
"""


def output_of(*arguments):
    result = CliRunner().invoke(build_app(), arguments)
    assert result.exit_code == 0, result.output
    return result.output


@pytest.mark.parametrize("command", [[], *([name] for name in COMMANDS)], ids=" ".join)
def test_help_ends_with_examples_that_parse(command):
    foot = output_of(*command, "--help").strip().rpartition("\n\n")[2]
    examples = [re.fullmatch(r" *Example: (.*)", line)[1] for line in foot.splitlines()]
    calls = [arguments for example in examples for arguments in psvplan_arguments(example)]
    assert len(calls) == len(examples)
    assert any(arguments[: len(command)] == command for arguments in calls)
    for arguments in calls:
        parse(arguments)


@pytest.mark.parametrize(
    "arguments", [["solve"], ["solve", "base", "--time-limt", "5"], ["demo", "--days", "x"]]
)
def test_a_wrong_example_does_not_parse(arguments):
    with pytest.raises(Exception, match=r"(?i)missing|no such option|a valid"):
        parse(arguments)


def test_help_loads_no_library_but_those_that_typer_needs():
    loaded = subprocess.check_output([sys.executable, "-c", LIST_LIBRARIES], text=True).split()
    ours = {"daemon", "digital_twin", "replanner"}
    assert "daemon" in loaded
    assert {name for name in loaded if not name.startswith("_")} <= ours | {"typer", "click"}


def test_the_version_is_that_installed():
    assert output_of("--version") == f"psvplan {version('psvplan')}\n"
