import json

from hypothesis import given
from hypothesis import strategies as st

from daemon.ingest.batches import split_json, split_lines

values = st.recursive(
    st.none() | st.integers() | st.text(alphabet='[]{},"\\ \né'),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text("[,a"), inner, max_size=3),
    max_leaves=8,
)


@given(st.lists(values, max_size=5), st.sampled_from([None, 0, 2]), st.booleans())
def test_an_array_splits_into_exactly_its_elements(events, indent, wrapped):
    text = json.dumps({"events": events} if wrapped else events, indent=indent)
    assert [json.loads(event) for event in split_json(text)] == events


def test_what_is_not_one_value_is_not_split():
    assert [split_json(text) for text in ("{}\n{}", "[1,", "[1}", '["]', "[" * 100_000)] == [None] * 5


def test_splitting_stops_once_there_are_too_many():
    assert split_json("[1, 2, 3, 4, and never closed", most=2) == ["1", "2", "3"]
    assert split_lines(b"1\r\n\n \n2\r3\n4", most=2) == [b"1", b"2", b"3"]
