"""Compares names regardless of case, accents and punctuation, and quotes them in messages."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache

_UNDECOMPOSED = str.maketrans({"ø": "o", "æ": "ae"})
_ASIDE = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u2060\ufeff]")
_LINKING_WORDS = frozenset({"de", "do", "da", "of", "the"})
_LONGEST_QUOTE = 60


def normalised(text: str) -> str:
    """The text stripped, without invisible characters, and with its accents in Unicode's form NFC."""
    return text.strip() if text.isascii() else unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).strip()


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """The words of `text`, without case, accents or punctuation."""
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_UNDECOMPOSED)
    return tuple(re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c))))


def folded(text: str) -> str:
    """The words of `text` run together, for comparing: `Búzios 1` gives `buzios1`."""
    return "".join(words_of(text))


def heading_key(heading: str) -> str:
    """A heading in the form used for matching: the same for `Data de entrega (dd/mm)` and `data_entrega`."""
    words = words_of(_ASIDE.sub(" ", heading[:200]))
    # `De` alone heads a column, beside `Até`.
    return "".join(word for word in words if word not in _LINKING_WORDS or len(words) == 1)


def heading_keys(headings: str) -> tuple[str, ...]:
    """The distinct keys of a comma-separated list of headings."""
    return tuple(dict.fromkeys(map(heading_key, headings.split(","))))


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name of which `name` is most likely a misspelling, if any is close."""
    spellings = {folded(each): each for each in known}
    key = folded(name[:_LONGEST_QUOTE])
    # difflib misses two swapped letters in a short name.
    swaps = (key[:at] + key[at + 1] + key[at] + key[at + 2 :] for at in range(len(key) - 1))
    same_letters = [each for each in (key, *swaps) if each in spellings]
    matches = same_letters or get_close_matches(key, spellings, 1, 0.7)
    return spellings[matches[0]] if matches else None


def suggestion(name: str, known: Iterable[str]) -> str:
    match = nearest(name, known)
    return "" if match is None else f" (did you mean {quoted(match)}?)"


def quoted(text: str) -> str:
    """A user's text in quotes, shortened and safe for a terminal."""
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Iterable[str], most: int = 8) -> str:
    shown = [quoted(name) for name in names]
    return ", ".join(shown[:most]) + (f" and {len(shown) - most:,} more" if len(shown) > most else "")
