"""The test of the manual can fail, and runs nothing that would reach beyond it."""

from contextlib import closing

import pytest

from tests.manual.blocks import commands_to_run, psvplan_arguments
from tests.manual.stand_ins import StandIns
from tests.manual.terminal import Terminal

PAGE = """
<!-- file: note.txt -->
```text
it's # kept
```

<!-- before: mkdir base -->
<!-- shortened: --days 2 -->
```sh
cat note.txt   # a comment
psvplan simulate \\
  --json > out.json
for n in 1 2; do
  echo $n
done
```

<!-- not run: needs a container engine -->
```sh
docker compose up
```
"""


def test_a_page_becomes_whole_commands(tmp_path):
    (tmp_path / "page.md").write_text(PAGE)
    saving, *commands = commands_to_run(tmp_path / "page.md")
    assert commands == [
        "mkdir base",
        "cat note.txt",
        "psvplan simulate \\\n  --json --days 2 > out.json",
        "for n in 1 2; do\n  echo $n\ndone",
    ]
    assert list(psvplan_arguments(commands[2])) == [["simulate", "--json", "--days", "2"]]
    with closing(Terminal(tmp_path, tmp_path / "transcript", {})) as terminal:
        terminal.run(saving)
    assert (tmp_path / "note.txt").read_text() == "it's # kept\n"


@pytest.mark.parametrize("command", ["false | cat", "psvplan serve --config missing.toml"])
def test_a_command_that_fails_fails_the_page(tmp_path, command):
    with closing(Terminal(tmp_path, tmp_path / "transcript", {})) as terminal, pytest.raises(AssertionError):
        terminal.run(command)


@pytest.mark.parametrize(
    "command",
    [
        "cd deploy && docker compose up",
        "curl --fail http://127.0.0.1:9090/",
        "psvplan send base --url https://base.example",
        'bootstrap_servers = "kafka.example:9093"',
    ],
)
def test_a_command_that_needs_more_than_the_test_gives_must_be_marked(command):
    with pytest.raises(AssertionError, match="not run"):
        StandIns(None).put_into(command)
