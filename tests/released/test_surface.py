"""What has been released stays."""

import pytest

from tests.released.fields import fields_of
from tests.released.surface import recorded, surface


@pytest.fixture(scope="module")
def present():
    return surface()


def test_nothing_released_is_gone_or_changed(present):
    assert sorted(recorded() - present) == [], "users rely on these: keep them, and add beside them"


def test_all_that_is_new_is_recorded(present):
    assert sorted(present - recorded()) == [], "if these are meant to be released, run `make surface`"


def shape(required, **types):
    properties = {
        name: {"anyOf": [{"type": kind} for kind in kinds.split()]} for name, kinds in types.items()
    }
    return {"type": "object", "properties": properties, "required": required.split()}


@pytest.mark.parametrize(
    ("later", "breaks_senders", "breaks_readers"),
    [
        (shape("a", a="string", b="number", c="string"), False, False),
        (shape("a", a="string"), True, True),
        (shape("a b", a="string", b="number"), True, False),
        (shape("", a="string", b="number"), True, True),
        (shape("a", a="string null", b="number"), False, True),
    ],
    ids=["a field added", "a field removed", "one now required", "one now optional", "one now nullable"],
)
def test_which_changes_take_a_line_away(later, breaks_senders, breaks_readers):
    def breaks(incoming):
        before, after = (set(fields_of(each, {}, "x", incoming=incoming)) for each in (first, later))
        return not before <= after

    first = shape("a", a="string", b="number")
    assert (breaks(incoming=True), breaks(incoming=False)) == (breaks_senders, breaks_readers)
