"""Splits JSON into its events, each exactly as it was written. Judging them is left to the decoder."""

import json
from collections.abc import Iterator


def split_json(text: str) -> list[str] | None:
    """The events in one object, an array, or `{"events": [...]}`; None if `text` is not one JSON value."""
    try:
        parsed = json.loads(text, object_pairs_hook=tuple)
    except (ValueError, RecursionError):
        return None
    match parsed:
        case list(events) | tuple([("events", list(events))]):
            return list(_elements(text, len(events)))
    return [text]


def _elements(text: str, count: int) -> Iterator[str]:
    decoder, end = json.JSONDecoder(), text.index("[") + 1
    for _ in range(count):
        start = next(at for at in range(end, len(text)) if text[at] not in ", \t\r\n")
        _, end = decoder.raw_decode(text, start)
        yield text[start:end]
