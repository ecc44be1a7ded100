import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=50, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def svpp_dir():
    """The folder with the benchmark's `instances/`, `costs.csv` and `check_plan.py`."""
    if not os.environ.get("SVPP_DIR"):
        pytest.skip("set SVPP_DIR to the SVPP benchmark folder")
    return Path(os.environ["SVPP_DIR"]).resolve()


def pytest_sessionfinish(session):
    """In CI a skipped test is a missing part, and fails the run."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("CI") and reporter is not None and reporter.stats.get("skipped"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
