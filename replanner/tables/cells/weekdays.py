"""Parses the days of the week on which something repeats, such as `Mon, Thu` or `segunda a sexta`."""

import re

from replanner.text.words import folded, words_of

_NAMES = (
    "monday mondays mon segunda segundas seg mandag mandager man",
    "tuesday tuesdays tue tues terça terças ter tirsdag tirsdager tir tirs",
    "wednesday wednesdays wed quarta quartas qua onsdag onsdager ons",
    "thursday thursdays thu thur thurs quinta quintas qui torsdag torsdager tor tors",
    "friday fridays fri sexta sextas sex fredag fredager fre",
    "saturday saturdays sat sábado sábados sáb lørdag lørdager lør",
    "sunday sundays sun domingo domingos dom søndag søndager søn",
)
_NUMBERS = {folded(name): number for number, names in enumerate(_NAMES) for name in names.split()}
_EVERY_DAY = words_of("daily day diário diariamente dias daglig dag")
_THROUGH = words_of("to through a até til")
_FILLERS = words_of("every each on and at toda todas todo todos as os e feira feiras hver og kl")
_DASH_BETWEEN_WORDS = re.compile(r"(?<=[^\W\d])\.? ?[-\u2013] ?(?!feira)(?=[^\W\d])", re.IGNORECASE)


def split_weekdays(text: str) -> tuple[frozenset[int], str]:
    """The weekdays with which `text` begins, Monday being 0, and the text from its first digit on.

    There are none if any word before that digit is not understood.
    """
    words, *rest = re.split(r"(?=\d)", text, maxsplit=1)
    days: list[int] = []
    in_range = False
    for word in words_of(_DASH_BETWEEN_WORDS.sub(" to ", words)):
        if word in _NUMBERS:
            first = days[-1] if in_range else _NUMBERS[word]
            days += ((first + step) % 7 for step in range((_NUMBERS[word] - first) % 7 + 1))
            in_range = False
        elif word in _EVERY_DAY:
            days += range(7)
        elif word in _THROUGH and days:
            in_range = True
        elif word not in _FILLERS:
            return frozenset(), text
    return (frozenset(days), "".join(rest)) if days and not in_range else (frozenset(), text)
