"""psvplan as a user gets it: built from a clone, and installed in an environment of its own."""

import hashlib
import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import pytest

from replanner.files.cache import cache_folder
from replanner.solvers.solve import prepare
from tests.installed.requirements import CONSTRAINTS, PYPROJECT, ROOT, parse, pins, versions


def run(*command, cwd):
    variables = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("GIT_DIR", "GIT_INDEX", "GIT_WORK"))
    }
    # uv does not read pip's settings.
    if "PIP_INDEX_URL" in variables:
        variables.setdefault("UV_DEFAULT_INDEX", variables["PIP_INDEX_URL"])
    result = subprocess.run(command, cwd=cwd, env=variables, capture_output=True, text=True, timeout=900)
    assert result.returncode == 0, result.stderr


def uv(*arguments, cwd):
    run(sys.executable, "-m", "uv", *arguments, cwd=cwd)


class Installation(NamedTuple):
    environment: Path
    variables: dict[str, str]

    @property
    def psvplan(self):
        return self.environment / "bin" / "psvplan"

    @property
    def site_packages(self):
        return next(self.environment.glob("lib/python*/site-packages"))


@pytest.fixture(scope="session")
def clone(tmp_path_factory):
    """A repository of the work tree as it stands, committed or not."""
    if not (find_spec("uv") and shutil.which("git")):
        pytest.skip("install git, and uv: pip install uv")
    folder = tmp_path_factory.mktemp("clone")
    run("git", "init", cwd=folder)
    run("git", f"--git-dir={folder / '.git'}", f"--work-tree={ROOT}", "add", "--all", cwd=ROOT)
    author = ("-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=false")
    run("git", *author, "commit", "--no-verify", "--message", "The work tree", cwd=folder)
    run("git", "checkout", "HEAD", "--", ".", cwd=folder)
    return folder


@pytest.fixture(scope="session")
def built(clone, tmp_path_factory):
    """The sdist, and the wheel that is built from it. A user's own files lie about in the clone."""
    for stray in ("psvplan.toml", "write_token", "my-base/orders.csv", "deploy/secrets/write_token"):
        (clone / stray).parent.mkdir(exist_ok=True)
        (clone / stray).touch()
    folder = tmp_path_factory.mktemp("dist")
    uv("build", "--python", sys.executable, "--build-constraints", CONSTRAINTS, "-o", folder, cwd=clone)
    return folder


@pytest.fixture(scope="module", params=["wheel-pinned", "git-lowest"])
def installed(request, clone, built, tmp_path_factory):
    """The wheel on the versions of constraints.txt, then the git URL on the lowest that are allowed."""
    environment, home = tmp_path_factory.mktemp("environment"), tmp_path_factory.mktemp("home")
    installation = Installation(environment, {"HOME": str(home), "PATH": os.defpath, "LANG": "C.UTF-8"})
    uv("venv", "--python", sys.executable, environment, cwd=environment)
    install = ("pip", "install", "--python", environment, "--build-constraints", CONSTRAINTS, "--constraints")
    if request.param == "wheel-pinned":
        uv(*install, CONSTRAINTS, "--link-mode", "copy", next(built.glob("*.whl")), cwd=environment)
        _lend_compiled_kernels(installation.site_packages, home / ".cache" / "psvplan" / "kernels")
    else:
        uv(*install, _lowest_constraints(environment), f"git+{clone.as_uri()}", cwd=environment)
    return installation


def _lowest_constraints(folder):
    """Each direct dependency at its lower bound; on a later Python, at its lowest version with a wheel."""
    project, bounds, lowest = PYPROJECT["project"], folder / "bounds.txt", folder / "lowest.txt"
    on_oldest_python = f"python_version == '{project['requires-python'].removeprefix('>=')}'"
    lower_bounds = versions(project["dependencies"], ">=")
    bounds.write_text("".join(f"{name}=={bound}; {on_oldest_python}\n" for name, bound in lower_bounds))
    # uv keeps what its output already has, so the indirect dependencies stay pinned where they can.
    direct = dict(parse(project["dependencies"]))
    lowest.write_text("".join(f"{name}=={pin}\n" for name, pin in pins() if name not in direct))
    options = ("--python", sys.executable, "--resolution=lowest-direct", "--only-binary=:all:")
    uv("pip", "compile", ROOT / "pyproject.toml", *options, "--constraints", bounds, "-o", lowest, cwd=folder)
    return lowest


def _lend_compiled_kernels(site_packages, cache):
    """Saves a minute. Should the copies not fit, the installed psvplan compiles its own, as a user's does.

    They are filed by the times of their sources, and by the path of their package.
    """
    prepare("auto")
    prepare("rf-days")
    kernels = cache_folder("kernels", os.environ.get("NUMBA_CACHE_DIR"))
    for installed in (site_packages / "replanner").rglob("*.py"):
        source = ROOT / installed.relative_to(site_packages)
        os.utime(installed, ns=(source.stat().st_mtime_ns,) * 2)
        for compiled in kernels.glob(f"*/{_filed_as(source.parent)}") if source.stem == "__init__" else ():
            shutil.copytree(compiled, cache / compiled.parent.name / _filed_as(installed.parent))


def _filed_as(package):
    return f"{package.name}_{hashlib.sha1(str(package).encode()).hexdigest()}"
