import os
import signal
import sys
import threading
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from deploy.kafka.broker import Broker, free_port
from deploy.kafka.jars import missing_tools
from tests.support.browser import chromium_program
from tests.support.false_bounds import false_bounds  # noqa: F401
from tests.support.postgres import PostgresServer, programs_folder

# A shell's background job ignores Ctrl-C, and so would the commands that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=50, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

_LONG_TESTS = ("tests/test_docs.py", "tests/faults/", "tests/deploy/", "tests/installed/")
# The fixtures that need more than .venv: a system package, a package index or the public instances.
_OUTSIDE_FIXTURES = {
    "chromium_installed",
    "clone",
    "java",
    "mongstad_dir",
    "postgres",
    "prometheus",
    "svpp_dir",
}


def _benchmark_folder(variable, name):
    """The folder with a benchmark's `instances/`, `costs.csv` and `check_plan.py`."""
    if not os.environ.get(variable):
        pytest.skip(f"set {variable} to the {name} benchmark folder")
    return Path(os.environ[variable]).resolve()


@pytest.fixture(scope="session")
def svpp_dir():
    return _benchmark_folder("SVPP_DIR", "SVPP")


@pytest.fixture(scope="session")
def mongstad_dir():
    return _benchmark_folder("MONGSTAD_DIR", "Mongstad")


@pytest.fixture(scope="session")
def chromium_installed():
    if chromium_program() is None:
        pytest.skip("install Chromium: apt install chromium")


@pytest.fixture(scope="session")
def java():
    if advice := missing_tools():
        pytest.skip(advice)


@pytest.fixture(scope="session")
def broker(java, tmp_path_factory):
    with Broker(tmp_path_factory.mktemp("kafka"), free_port()) as running:
        yield running


@pytest.fixture(scope="session")
def postgres():
    if programs_folder() is None:
        pytest.skip("install PostgreSQL: apt install postgresql")
    with PostgresServer() as server:
        yield server


@pytest.fixture
def postgres_url(postgres):
    """An empty database of the test's own on the shared server."""
    return postgres.new_database()


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="skip the tests that need a server or are slow")


def pytest_configure(config):
    if config.option.quick:
        sys.addaudithook(_skip_at_a_server_start)


def _skip_at_a_server_start(event, arguments):
    """Skips the running test when it takes a port or starts the daemon, by whatever helper it does so."""
    takes_a_port = event == "socket.bind"
    starts_the_daemon = event == "subprocess.Popen" and {"serve", "demo"} & set(arguments[1])
    if (
        (takes_a_port or starts_the_daemon)
        and "PYTEST_CURRENT_TEST" in os.environ
        and threading.current_thread() is threading.main_thread()
    ):
        pytest.skip("starts a server")


def pytest_runtest_setup(item):
    if item.config.option.quick and (
        item.get_closest_marker("slow") or _OUTSIDE_FIXTURES.intersection(item.fixturenames)
    ):
        pytest.skip("is slow, or needs more than .venv")


def pytest_collection_modifyitems(items):
    """The long tests go first, so that parallel workers end together."""
    items.sort(key=lambda item: not item.nodeid.startswith(_LONG_TESTS))


def pytest_sessionfinish(session):
    """In CI a skipped test is a missing part, and fails the run."""
    if session.config.option.quick:
        return
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("CI") and reporter is not None and reporter.stats.get("skipped"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
