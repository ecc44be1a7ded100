"""What pyproject.toml asks for, and what a file of pins gives."""

import tomllib
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

ROOT = Path(__file__).parents[2]
CONSTRAINTS = ROOT / "constraints.txt"
PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))


def parse(lines):
    """Pairs of a package's name and its specifiers. A name may repeat, for different Pythons."""
    requirements = (Requirement(line) for line in lines if not line.startswith("#"))
    return [(canonicalize_name(each.name), each.specifier) for each in requirements]


def versions(lines, operator):
    """Pairs of a package's name and the version that follows `operator`."""
    return {
        (name, Version(specifier.version))
        for name, specifiers in parse(lines)
        for specifier in specifiers
        if specifier.operator == operator
    }


def pins():
    return versions(CONSTRAINTS.read_text("utf-8").splitlines(), "==")
