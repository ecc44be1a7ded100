"""constraints.txt agrees with pyproject.toml, and holds nothing but versions."""

import re
from itertools import chain

from tests.installed.requirements import CONSTRAINTS, PYPROJECT, parse, pins


def test_every_requirement_is_pinned_to_a_version_that_it_allows():
    required = chain(
        PYPROJECT["build-system"]["requires"],
        PYPROJECT["project"]["dependencies"],
        *PYPROJECT["project"]["optional-dependencies"].values(),
        *PYPROJECT["dependency-groups"].values(),
    )
    pinned = pins()
    unmet = [
        f"{name}{allowed}"
        for name, allowed in parse(required)
        if {version in allowed for each, version in pinned if each == name} != {True}
    ]
    assert unmet == [], "run `make constraints`"


def test_it_names_no_index_and_no_path():
    assert re.findall(r"^-.*|.*/.*", CONSTRAINTS.read_text("utf-8"), re.MULTILINE) == []
