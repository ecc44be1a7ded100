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

from replanner.cache import cache_folder
from replanner.solving import prepare

ROOT = Path(__file__).parents[2]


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
    uv("build", "--python", sys.executable, "--out-dir", folder, cwd=clone)
    return folder


@pytest.fixture(scope="session")
def environment(tmp_path_factory):
    """Both installs use it in turn, so that Python compiles the dependencies only once."""
    folder = tmp_path_factory.mktemp("environment")
    uv("venv", "--python", sys.executable, folder, cwd=folder)
    return folder


@pytest.fixture(scope="module", params=["wheel", "git"])
def installed(request, clone, built, environment, tmp_path_factory):
    source = next(built.glob("*.whl")) if request.param == "wheel" else f"git+{clone.as_uri()}"
    uv("pip", "install", "--python", environment, "--link-mode", "copy", source, cwd=environment)
    home = tmp_path_factory.mktemp("home")
    installation = Installation(environment, {"HOME": str(home), "PATH": os.defpath, "LANG": "C.UTF-8"})
    _lend_compiled_kernels(installation.site_packages, home / ".cache" / "psvplan" / "kernels")
    yield installation
    uv("pip", "uninstall", "--python", environment, "psvplan", cwd=environment)


def _lend_compiled_kernels(site_packages, cache):
    """Saves a minute. Should the copies not fit, the installed psvplan compiles its own, as a user's does.

    They are filed by the times of their sources, and by the path of their package.
    """
    prepare("auto")
    kernels = cache_folder("kernels", os.environ.get("NUMBA_CACHE_DIR"))
    for installed in (site_packages / "replanner").rglob("*.py"):
        source = ROOT / installed.relative_to(site_packages)
        os.utime(installed, ns=(source.stat().st_mtime_ns,) * 2)
        for compiled in kernels.glob(f"*/{_filed_as(source.parent)}") if source.stem == "__init__" else ():
            shutil.copytree(compiled, cache / compiled.parent.name / _filed_as(installed.parent))


def _filed_as(package):
    return f"{package.name}_{hashlib.sha1(str(package).encode()).hexdigest()}"
