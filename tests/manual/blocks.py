"""The fenced blocks of the manual's pages, and what the comments above them ask of the test.

<!-- not run: REASON -->      the block cannot run here; its psvplan commands are only parsed
<!-- file: NAME -->           the block is saved as this file; `append` adds it to the file
<!-- before: COMMAND -->      what the page takes for granted
<!-- shortened: OPTIONS -->   added to each psvplan command of a block that would take long
<!-- shows: TEXT -->          must appear in the output; a page may cause rejections only if it shows them
"""

import re
import shlex
import subprocess
import textwrap
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "benchmarks" / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]

_SHELLS = ("sh", "bash", "shell")
_MARKS = ("not run", "file", "append", "before", "shortened", "shows")
_BLOCK = re.compile(r"^((?: *<!--.*-->\n+)*) *```(\w*)\n((?s:.*?))^ *```$", re.MULTILINE)
_PSVPLAN = re.compile(r"(?:^|[;&|(]|\bdo\b)\s*(?:\w+=\S*\s+)*(?:\S*/)?psvplan (.*)", re.MULTILINE)


class Block(NamedTuple):
    marks: list[tuple[str, str]]
    language: str
    text: str

    def marked(self, name):
        return [value for mark, value in self.marks if mark == name]

    @property
    def is_file(self):
        return bool(self.marked("file") or self.marked("append"))

    @property
    def is_shell(self):
        return self.language in _SHELLS and not self.is_file


def blocks_of(page):
    blocks = []
    for comments, language, text in _BLOCK.findall(page.read_text("utf-8")):
        marks = [tuple(comment.partition(": ")[::2]) for comment in re.findall(r"<!-- *(.*?) *-->", comments)]
        assert all(mark in _MARKS and value for mark, value in marks), f"{page.name}: {comments}"
        blocks.append(Block(marks, language, textwrap.dedent(text)))
    return blocks


def commands_to_run(page):
    commands = []
    for block in blocks_of(page):
        commands += block.marked("before")
        for mark, redirection in (("file", ">"), ("append", ">>")):
            commands += (
                f"printf %s {shlex.quote(block.text)} {redirection} {name}" for name in block.marked(mark)
            )
        if block.is_shell and not block.marked("not run"):
            commands += (_with_options(command, block.marked("shortened")) for command in _split(block.text))
    return commands


def psvplan_arguments(text):
    """Those of each psvplan command in a piece of shell."""
    for command in _PSVPLAN.findall(text.replace("\\\n", " ")):
        words = shlex.shlex(re.sub(r"\s\d>", " >", command), posix=True, punctuation_chars=True)
        words.whitespace_split = True
        arguments = list(words)
        ends = (place for place, word in enumerate(arguments) if word and set(word) <= set("();<>|&"))
        yield arguments[: next(ends, None)]


def _split(text):
    """Whole commands, however many lines each takes, without the comments that end them."""
    command = ""
    for line in text.splitlines():
        command += re.sub(r"(^|\s+)#( .*)?$", "", line) + "\n" if "<<" not in command else line + "\n"
        if not line.endswith("\\") and _is_whole(command):
            if command.strip():
                yield command.strip()
            command = ""
    assert not command, f"not a whole command: {command}"


def _is_whole(command):
    return not subprocess.run(["bash", "-n"], input=command, capture_output=True, text=True).stderr


def _with_options(command, options):
    if not options or not _PSVPLAN.search(command):
        return command
    return re.sub(r"\s*(\s[|>&].*)?$", lambda end: f" {' '.join(options)}{end[0]}", command, count=1)
