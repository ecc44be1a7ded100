"""Headers and a body become the event that was meant, or a reason."""

import json

import pytest

from daemon.ingest.binary_mode import from_http, from_kafka
from replanner.errors import InputError


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (b"Euro%20%E2%82%AC", "Euro €"),
        (b"%2541", "%41"),
        (b"08:00+02:00", "08:00+02:00"),
        (rb'"a \"b\"%21"', 'a "b"!'),
        ("ø".encode(), "ø"),
    ],
)
def test_an_http_header_is_unquoted_and_then_percent_decoded_once(written, meant):
    assert json.loads(from_http(b"{}", [(b"Ce-Id", written)])) == {"id": meant, "data": {}}


def test_a_kafka_header_is_taken_as_it_is():
    headers = [("ce_id", b'"%41"'), ("ce_subject", None), ("trace", b"\xff")]
    assert json.loads(from_kafka(b'\xef\xbb\xbf{"a": 1}', headers)) == {"id": '"%41"', "data": {"a": 1}}


def test_a_structured_event_is_left_alone_even_if_it_repeats_its_attributes():
    assert from_http(b"{}", [(b"content-type", b"application/json")]) is None
    assert from_kafka(b"[]", [("content-type", b"application/cloudevents+json"), ("ce_id", b"1")]) == b"[]"


@pytest.mark.parametrize(
    ("body", "headers", "reason"),
    [
        (b'{}, "source": "other"', [], "not valid JSON"),
        (b" ", [], "data: is required"),
        (b'"%s"' % (b"x" * 300_000), [], "too large"),
        (b"{}", [(b"content-type", b"application/avro")], "must be application/json, not 'application/avro'"),
        (b"{}", [(b"ce-source", b"%C0%A0")], "'ce-source': not text in UTF-8"),
        (b"{}", [(b"CE-ID", b"2")], "'ce-id': appears twice"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_could_be_misread_is_refused(body, headers, reason):
    with pytest.raises(InputError, match=reason):
        from_http(body, [(b"ce-id", b"1"), *headers])
