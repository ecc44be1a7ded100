import uuid

import pytest

from tests.daemon.harness import Topics, daemon_in


@pytest.fixture
def base(tmp_path):
    """A running daemon that has heard nothing yet."""
    with daemon_in(tmp_path) as client:
        yield client


@pytest.fixture
def topics(broker):
    """A prefix of the test's own on the shared broker."""
    return Topics(broker.address, f"base-{uuid.uuid4().hex[:8]}")


@pytest.fixture(params=["sqlite", "postgresql"])
def store_url(request, tmp_path):
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/psvplan.db"
    return request.getfixturevalue("postgres_url")
