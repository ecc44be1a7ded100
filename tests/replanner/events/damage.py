"""Hypothesis strategies that damage JSON as broken senders do."""

import json

from hypothesis import strategies as st

STRANGE_VALUES = [
    *(b"null", b"true", b"{}", b"[]", b'""', b"-0", b"-0.0", b"NaN", b"-Infinity", b"1e999", b"1e-999"),
    *(b"9" * 30, b"9" * 400, b"9" * 5000, b"0." + b"1" * 5000, b"1e" + b"9" * 30),
    *(rb'"\u0000"', b'"\0"', rb'"\ud800"', rb'"\udc00\ud800"', b'"\xed\xa0\x80"', b'"\xff"', rb'"\u2028"'),
    *(b'{"a": 1, "a": 2}', rb'{"\ud800": 1}', b"[" * 20 + b"]" * 20, b"[" * 50_000 + b"]" * 50_000),
    *(b'"%b"' % (b"x" * 300), b'"2027-01-04T00:00:00+99:99"', b'"0000-01-01T00:00:00Z"'),
    *(b'"9999-12-31T23:59:59-23:59"', b'"2027-01-04T23:59:60Z"', '"٢٠٢٧-01-04T00:00:00Z"'.encode()),
]
_SPLINTERS = st.sampled_from(
    [b"", b"\0", b"\xff", b"\xef\xbb\xbf", rb"\ud800", *(bytes([c]) for c in b'"\\{}[],:-e.9')]
)


@st.composite
def damaged(draw, raw):
    """`raw` with up to three stretches replaced."""
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(raw)))
        raw = raw[:start] + draw(_SPLINTERS) + raw[start + draw(st.integers(0, 4)) :]
    return raw


@st.composite
def with_strange_field(draw, event):
    """`event` as JSON, with a strange value in one of its attributes or of its data's fields."""
    attributes = [event | {name: "?"} for name in (*event, "source", "specversion", "data_base64", "other")]
    fields = [event | {"data": event["data"] | {name: "?"}} for name in event["data"]]
    text = json.dumps(draw(st.sampled_from(attributes + fields)))
    return text.encode().replace(b'"?"', draw(st.sampled_from(STRANGE_VALUES)))
