"""Away from the checkout and with no extras, the commands work: on the pinned and the lowest versions."""

import json
import re
import signal
import subprocess
import tarfile
from contextlib import contextmanager

import pytest

from tests.daemon.harness import Client
from tests.support.daemon_process import DaemonProcess

PACKAGES = {"daemon", "digital_twin", "replanner"}
BESIDE_THEM = {"benchmarks", "deploy", "docs", "examples", "schemas", "tests"}
TOP_FILES = {
    ".dockerignore",
    ".importlinter",
    ".gitignore",
    "Makefile",
    "PKG-INFO",
    "README.md",
    "constraints.txt",
    "pyproject.toml",
}

IMPORT_EVERY_MODULE = """
import importlib, pkgutil, sys
for name in sys.argv[1:]:
    for module in pkgutil.walk_packages(importlib.import_module(name).__path__, f"{name}."):
        try:
            importlib.import_module(module.name)
        except ModuleNotFoundError as error:
            print(error.name)
"""


def output_of(installed, *command, cwd):
    result = subprocess.run(
        command, cwd=cwd, env=installed.variables, capture_output=True, text=True, timeout=600
    )
    assert result.returncode == 0, result.stderr
    return result.stdout


@contextmanager
def until_ctrl_c(installed, *arguments, cwd, **streams):
    variables = installed.variables | {"PSVPLAN_HTTP__PORT": "0"}
    with subprocess.Popen([installed.psvplan, *arguments], cwd=cwd, env=variables, **streams) as process:
        try:
            yield process
            process.send_signal(signal.SIGINT)
            assert process.wait(120) == 0
        finally:
            process.kill()


def files_under(root):
    paths = (path for package in PACKAGES for path in (root / package).rglob("*"))
    return {path.relative_to(root) for path in paths if path.is_file() and path.suffix != ".pyc"}


def test_the_sdist_holds_the_project_and_nothing_stray(built):
    with tarfile.open(next(built.glob("*.tar.gz"))) as sdist:
        names = sdist.getnames()
    assert {name.split("/")[1] for name in names} == PACKAGES | BESIDE_THEM | TOP_FILES
    assert not [name for name in names if name.endswith(("_token", ".pyc", ".db"))]


def test_every_file_of_the_packages_is_installed_and_needs_only_what_is_declared(installed, clone, tmp_path):
    assert files_under(installed.site_packages) == files_under(clone)
    assert not any((installed.site_packages / name).exists() for name in BESIDE_THEM)
    python = installed.environment / "bin" / "python"
    missing = output_of(installed, python, "-c", IMPORT_EVERY_MODULE, *PACKAGES, cwd=tmp_path)
    assert set(missing.split()) <= {"psycopg", "distributed"}, "only the extras may be missing"


@pytest.mark.parametrize(("method", "seconds"), [("auto", "0.5"), ("milp", "300")])
def test_solve(installed, tmp_path, method, seconds):
    # The example plans voyages, which the thesis's methods refuse.
    small = "generate --installations 4 --vessels 2 --products 1 --out" if method == "milp" else "init"
    output_of(installed, installed.psvplan, *small.split(), "base", cwd=tmp_path)
    arguments = (
        "solve",
        "base",
        "--method",
        method,
        "--time-limit",
        seconds,
        "--json",
        "--html",
        "plan.html",
    )
    assert any(
        trip["orders"]
        for trip in json.loads(output_of(installed, installed.psvplan, *arguments, cwd=tmp_path))["trips"]
    )
    assert "<script" in (tmp_path / "plan.html").read_text("utf-8")


def test_serve(installed, tmp_path):
    output_of(installed, installed.psvplan, "init", ".", cwd=tmp_path)
    with (
        (tmp_path / "log").open("wb") as log,
        until_ctrl_c(installed, "serve", cwd=tmp_path, stderr=log) as process,
        Client(url := DaemonProcess(process, tmp_path / "log").url) as base,
    ):
        output_of(installed, installed.psvplan, "send", ".", "--url", url, cwd=tmp_path)
        plan = base.plan_for(base.status()["events_stored"])
        assert (any(trip["orders"] for trip in plan["trips"]), plan["fallback"]) == (True, None)
        assert base.metric("plan_version") >= plan["version"]
        assert base.get("/openapi.json").json()["paths"]


def test_a_missing_argument_is_named(installed, tmp_path):
    """Some versions of typer pass None in its place."""
    command = [installed.psvplan, "solve"]
    result = subprocess.run(command, cwd=tmp_path, env=installed.variables, capture_output=True, text=True)
    assert (result.returncode, "Missing argument" in result.stderr) == (2, True), result.stderr


def test_demo(installed, tmp_path):
    with until_ctrl_c(
        installed, "demo", "--port", "0", cwd=tmp_path, stdout=subprocess.PIPE, text=True
    ) as demo:
        url = re.search(r"http://[\d.:]+", demo.stdout.readline())[0]
        assert demo.stdout.readline().startswith("Plan 1")
        with Client(url) as base:
            files = re.findall(r'"(board/static/.*?)"', base.get("/").text)
            assert {base.get(file).status_code for file in files} == {200}
