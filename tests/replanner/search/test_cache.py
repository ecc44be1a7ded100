"""Where compiled kernels are kept, tried on a small package of its own."""

import os
import subprocess
import sys

ENTRY = """
from replanner.compiled import entry_point, must_compile
from package.inner import inner

@entry_point
def outer():
    return inner()

print(must_compile(outer), outer())
"""
INNER = "from replanner.compiled import kernel\n\n@kernel\ndef inner():\n    return {}\n"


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
