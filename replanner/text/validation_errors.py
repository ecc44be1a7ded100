"""Turns pydantic's errors into messages of the form "field: fault"."""

import unicodedata
from collections.abc import Collection
from functools import lru_cache

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from replanner.text.words import suggestion

FAULTS_SHOWN = 5

_IN_AN_EVENT = {
    "missing": "is required",
    "extra_forbidden": "is not a field of this type of event",
    "dict_type": "must be an object",
    "tuple_type": "must be a list",
    "string_type": "must be a string",
    "string_unicode": "must not contain half a surrogate pair",
    "float_type": "must be a number",
    "int_type": "must be a whole number",
    "bool_type": "must be true or false",
}
_IN_A_CONFIGURATION = {"missing": "missing", "extra_forbidden": "unknown key"}


def worded(fault: ErrorDetails) -> str:
    """Pydantic's message, reworded to follow a field's name or a cell."""
    if fault["type"] == "string_pattern_mismatch" and r"\x00" in fault["ctx"]["pattern"]:
        return "must not be blank, or contain control characters"
    if fault["type"] == "too_short":
        least = fault["ctx"]["min_length"]
        return "must not be empty" if least == 1 else f"must have at least {least} entries"
    if fault["type"] == "too_long":
        most = fault["ctx"]["max_length"]
        return f"must have at most {most} {'entry' if most == 1 else 'entries'}"
    message = fault["msg"].removeprefix("Value error, ")
    return message.replace("Input should", "must").replace("String should", "must")


def field_faults(error: ValidationError, *within: str) -> str:
    """The first few faults of an event. `within` is the path to the part that was validated."""
    faults = []
    for fault in _causes(error)[:FAULTS_SHOWN]:
        field = ".".join(shown(str(part)) for part in (*within, *fault["loc"]))
        faults.append(f"{field or 'message'}: {_IN_AN_EVENT.get(fault['type']) or worded(fault)}")
    return "; ".join(faults)


def key_faults(error: ValidationError) -> str:
    """All the faults of a configuration or a scenario."""
    faults = []
    for fault in _causes(error):
        key = ".".join(map(str, fault["loc"]))
        message = _IN_A_CONFIGURATION.get(fault["type"]) or worded(fault)
        faults.append(f"{key}: {message}" if key else message)
    return "; ".join(faults)


def _causes(error: ValidationError) -> list[ErrorDetails]:
    """Pydantic also calls a list too short when it is only that its entries are faulty."""
    faults = error.errors(include_url=False, include_input=False)
    lists = {fault["loc"][:depth] for fault in faults for depth in range(len(fault["loc"]))}
    return [fault for fault in faults if fault["type"] != "too_short" or fault["loc"] not in lists]


def unknown_name(field: str, kind: str, name: str, known: Collection[str]) -> str:
    if unicodedata.normalize("NFC", name) in known:
        return f"{field}: {name!r} has its accents as separate characters: send it in Unicode's form NFC"
    return f"{field}: unknown {kind} {name!r}{_suggestion(name, frozenset(known))}"


def shown(key: str) -> str:
    """A key from a sender, shortened and escaped so that it is safe to print and to store."""
    return repr(key[:60])[1:-1]


# A sender that misspells a name does so in every event of its batch.
_suggestion = lru_cache(maxsize=256)(suggestion)
