"""The manual's commands and its example run as they are written, and its links lead somewhere."""

import re
from contextlib import closing

import pytest

from replanner.tables.svpp.generator import generate
from replanner.tables.svpp.writer import write_svpp
from tests.manual.blocks import PAGES, ROOT, blocks_of, commands_to_run, psvplan_arguments
from tests.manual.parsing import parse
from tests.manual.stand_ins import StandIns
from tests.manual.terminal import Terminal


def name_of(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", list(filter(commands_to_run, PAGES)), ids=name_of)
def test_commands_run(page, tmp_path, request):
    folder, stand_ins = tmp_path / "reader", StandIns(request.getfixturevalue)
    folder.mkdir()
    for name in ("deploy", "examples", "schemas"):
        (folder / name).symlink_to(ROOT / name)
    variables = {"PSVPLAN_HTTP__PORT": stand_ins.port("8080")}
    with closing(Terminal(folder, tmp_path / "transcript", variables)) as terminal:
        for command in commands_to_run(page):
            terminal.run(stand_ins.put_into(command))
        promised = [text for block in blocks_of(page) for text in block.marked("shows")]
        for text in promised:
            terminal.wait_for(text)
    assert "Traceback" not in terminal.screen(), terminal.screen()
    assert "events rejected" not in terminal.screen() or "reject" in "".join(promised), terminal.screen()


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_commands_that_cannot_run_here_parse(page):
    for block in blocks_of(page):
        for arguments in psvplan_arguments(block.text) if block.is_shell else ():
            parse(arguments)


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_the_api_example_runs(tmp_path, monkeypatch, capsys):
    write_svpp(generate(installations=20, vessels=4, products=2), tmp_path / "instance")
    monkeypatch.chdir(tmp_path)
    exec(
        re.search(
            r"```python\n(.*?)```", (ROOT / "docs" / "reference" / "api.md").read_text("utf-8"), re.DOTALL
        )[1],
        {},
    )
    assert re.fullmatch(r"[\d.]+, \d+% on time\nwithout vessel 0: \+[\d.]+\n", capsys.readouterr().out)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"
