"""Where compiled kernels are kept, tried on a small package of its own."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import replanner

pytestmark = pytest.mark.slow

ENTRY = """
from replanner.solvers.compiling.kernels import entry_point, must_compile
from package.inner import inner

@entry_point
def outer():
    return inner()

print(must_compile(outer), outer())
"""
INNER = "from replanner.solvers.compiling.kernels import kernel\n\n@kernel\ndef inner():\n    return {}\n"


def run(folder, **environment):
    clean = {
        name: value for name, value in os.environ.items() if not name.endswith(("CACHE_DIR", "CACHE_HOME"))
    }
    command = [sys.executable, "-B", "-m", "package.outer"]
    return subprocess.run(command, cwd=folder, env=clean | environment, capture_output=True, text=True).stdout


def install(folder, answer):
    (folder / "package").mkdir(exist_ok=True)
    (folder / "package" / "outer.py").write_text(ENTRY)
    (folder / "package" / "inner.py").write_text(INNER.format(answer))


def test_kernels_compile_once_outside_the_install_and_again_when_a_callee_changes(tmp_path):
    install(tmp_path, 1)
    home = str(tmp_path / "home")
    assert run(tmp_path, HOME=home) == "True 1\n"
    assert run(tmp_path, HOME=home) == "False 1\n"
    assert sorted(path.name for path in (tmp_path / "package").iterdir()) == ["inner.py", "outer.py"]
    (tmp_path / "package" / "inner.py").write_text(INNER.format(2))
    assert run(tmp_path, HOME=home) == "True 2\n"


def test_kernels_still_run_where_no_cache_can_be_written(tmp_path):
    install(tmp_path, 3)
    assert run(tmp_path, HOME=str(tmp_path / "package" / "inner.py")) == "True 3\n"


@pytest.mark.parametrize(
    "statement",
    [
        "from package.deep.relay import ANSWER",
        "from package.deep import ANSWER",
        "from package.deep import relay; ANSWER = relay.ANSWER",
        "import package.deep.relay as relay; ANSWER = relay.ANSWER",
        "from .deep.relay import ANSWER",
        "if True:\n    from package.deep.relay import ANSWER",
    ],
)
def test_kernels_compile_again_when_a_constant_two_imports_away_changes(tmp_path, statement):
    install(tmp_path, f"ANSWER\n\n{statement}")
    deep, home = tmp_path / "package" / "deep", str(tmp_path / "home")
    deep.mkdir()
    (deep / "__init__.py").write_text("from .relay import ANSWER")
    (deep / "relay.py").write_text("from package.deep.constants import ANSWER")
    for answer in (1, 2):
        (deep / "constants.py").write_text(f"ANSWER = {answer}")
        assert run(tmp_path, HOME=home) == f"True {answer}\n"


def test_the_real_kernels_are_filed_by_the_models_constants_and_not_by_the_reports(tmp_path):
    copy = tmp_path / "replanner"
    shutil.copytree(Path(replanner.__file__).parent, copy, ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "package").mkdir()
    (tmp_path / "package" / "outer.py").write_text(
        "from replanner.solvers.search.driver import advance\nprint(advance.stats.cache_path)"
    )

    def folder_after_editing(*sources):
        for source in sources:
            (copy / source).write_text((copy / source).read_text("utf-8") + "\nEDITED = True\n", "utf-8")
        return run(tmp_path, HOME=str(tmp_path / "home"))

    first = folder_after_editing()
    assert folder_after_editing("tables/__init__.py", "reports/__init__.py", "solvers/solve.py") == first
    # TOLERANCE is in the one, and a pace's rounding in the other.
    assert len({first, folder_after_editing("model/problem.py"), folder_after_editing("model/pace.py")}) == 3
