import shutil

import pytest


@pytest.fixture(scope="session")
def prometheus():
    if not (shutil.which("prometheus") and shutil.which("promtool")):
        pytest.skip("install Prometheus: apt install prometheus")
