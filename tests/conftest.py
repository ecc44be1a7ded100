import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from benchmarks.browser import chromium_program
from benchmarks.postgres import Postgres, programs_folder
from deploy.kafka.broker import Broker, free_port
from deploy.kafka.jars import missing_tools

# A shell's background job ignores Ctrl-C, and so would the commands that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=50, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

_LONG_TESTS = ("tests/test_docs.py", "tests/faults/", "tests/deploy/", "tests/installed/")


@pytest.fixture(scope="session")
def svpp_dir():
    """The folder with the benchmark's `instances/`, `costs.csv` and `check_plan.py`."""
    if not os.environ.get("SVPP_DIR"):
        pytest.skip("set SVPP_DIR to the SVPP benchmark folder")
    return Path(os.environ["SVPP_DIR"]).resolve()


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
    with Postgres() as server:
        yield server


@pytest.fixture
def postgres_url(postgres):
    """An empty database of the test's own on the shared server."""
    return postgres.new_database()


def pytest_collection_modifyitems(items):
    """The long tests go first, so that parallel workers end together."""
    items.sort(key=lambda item: not item.nodeid.startswith(_LONG_TESTS))


def pytest_sessionfinish(session):
    """In CI a skipped test is a missing part, and fails the run."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("CI") and reporter is not None and reporter.stats.get("skipped"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
