"""Compares names as people mean them."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache

_UNDECOMPOSED = str.maketrans({"ø": "o", "æ": "ae"})
_ASIDE = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_LINKING_WORDS = frozenset({"de", "do", "da", "of", "the"})
_LONGEST_QUOTE = 60


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """Without case, accents or punctuation."""
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_UNDECOMPOSED)
    return tuple(re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c))))


def folded(text: str) -> str:
    return "".join(words_of(text))


def heading_key(heading: str) -> str:
    """The same for `Data de entrega (dd/mm)` and `data_entrega`."""
    return "".join(word for word in words_of(_ASIDE.sub(" ", heading[:200])) if word not in _LINKING_WORDS)


def heading_keys(headings: str) -> tuple[str, ...]:
    """Of a list with commas."""
    return tuple(dict.fromkeys(map(heading_key, headings.split(","))))


def nearest(name: str, known: Iterable[str]) -> str | None:
    spellings = {folded(each): each for each in known}
    key = folded(name[:_LONGEST_QUOTE])
    # Two swapped letters are too large a part of a short name to pass for a likeness.
    swaps = (key[:at] + key[at + 1] + key[at] + key[at + 2 :] for at in range(len(key) - 1))
    matches = [each for each in (key, *swaps) if each in spellings] or get_close_matches(
        key, spellings, 1, 0.7
    )
    return spellings[matches[0]] if matches else None


def suggestion(name: str, known: Iterable[str]) -> str:
    match = nearest(name, known)
    return "" if match is None else f" (did you mean {quoted(match)}?)"


def quoted(text: str) -> str:
    """A user's text, short and safe for a terminal."""
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Iterable[str], most: int = 8) -> str:
    shown = [quoted(name) for name in names]
    return ", ".join(shown[:most]) + (f" and {len(shown) - most:,} more" if len(shown) > most else "")
