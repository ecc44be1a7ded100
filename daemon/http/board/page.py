"""The board's files, and what its live and its standalone page have in common."""

from functools import cache
from html import escape
from importlib.resources import files
from string import Template


@cache
def assets(suffix: str) -> dict[str, str]:
    """The text of the scripts (`.js`) or the stylesheets (`.css`), in the order of their file names."""
    folder = files(__package__) / "static"
    names = sorted(file.name for file in folder.iterdir() if file.name.endswith(suffix))
    return {name: (folder / name).read_text("utf-8") for name in names}


def page(title: str, head: str) -> str:
    """The page's HTML. `title` is text, and `head` is the markup that loads the styles and scripts."""
    frame = Template((files(__package__) / "page.html").read_text("utf-8"))
    return frame.substitute(title=escape(title), head=head)


def content_policy(*allowed: str) -> str:
    """A Content-Security-Policy that forbids all but `allowed`, and any use of text as markup."""
    forbidden = ("default-src 'none'", "base-uri 'none'", "form-action 'none'")
    return "; ".join((*forbidden, "require-trusted-types-for 'script'", "img-src data:", *allowed))
