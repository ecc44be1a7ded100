"""Splits a batch into its events, each exactly as it was written, for the decoder to check.

It only matches brackets and quotes, so a broken event does not affect the others. A JSON parser, even
msgspec's with `list[Raw]`, refuses the whole array for one NaN, lone surrogate or syntax error.
"""

import re
from itertools import islice

_LINE = re.compile(rb"\S[^\r\n]*")
_WRAPPER = re.compile(r'\s*\{\s*"events"\s*:(?=\s*\[)')
_STRING = r'"(?:[^"\\]++|\\.)*+"'
_TO_BRACKET = re.compile(rf'(?:[^"\[\]{{}}]++|{_STRING})*+([\[\]{{}}])', re.DOTALL)
_TO_BRACKET_OR_COMMA = re.compile(rf'(?:[^"\[\]{{}},]++|{_STRING})*+([\[\]{{}},])', re.DOTALL)
_MOST_BRACKETS = 4_000_000
"""An event has four, or a few more. This bounds the time spent on text that is nothing else."""


def split_lines(body: bytes, most: int) -> list[bytes]:
    """The lines that are not blank. It stops at one more than `most`."""
    return [line[0] for line in islice(_LINE.finditer(body), most + 1)]


def split_json(text: str, most: int | None = None) -> list[str] | None:
    """The events in one object, an array, or `{"events": [...]}`; None if `text` is none of these.

    It stops at one more than `most`.
    """
    if wrapper := _WRAPPER.match(text):
        text = text[wrapper.end() :].rstrip().removesuffix("}")
    text = text.strip()
    if not text.startswith(("[", "{")) or sum(map(text.count, "[]{}")) > _MOST_BRACKETS:
        return None
    if text.startswith("{"):
        return None if _members(text, most) is None else [text]
    return _members(text, most)


def _members(text: str, most: int | None) -> list[str] | None:
    """The parts between the commas of the outermost brackets; None unless those span all of `text`."""
    members: list[str] = []
    depth = start = at = 1
    while depth and (most is None or len(members) <= most):
        if not (found := (_TO_BRACKET if depth > 1 else _TO_BRACKET_OR_COMMA).match(text, at)):
            return None
        mark, at = found[1], found.end()
        depth += (mark in "[{") - (mark in "]}")
        if mark == "," or not depth:
            members.append(text[start : at - 1].strip())
            start = at
    if not depth and (at < len(text) or text[0] + text[-1] not in ("[]", "{}")):
        return None
    return [] if members == [""] else members
