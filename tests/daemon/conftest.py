import uuid

import pytest

from deploy.kafka.broker import Broker, free_port
from deploy.kafka.jars import missing_tools
from tests.daemon.harness import Topics, daemon_in


@pytest.fixture
def base(tmp_path):
    """A running daemon that has heard nothing yet."""
    with daemon_in(tmp_path) as client:
        yield client


@pytest.fixture(scope="session")
def java():
    if advice := missing_tools():
        pytest.skip(advice)


@pytest.fixture(scope="session")
def broker(java, tmp_path_factory):
    with Broker(tmp_path_factory.mktemp("kafka"), free_port()) as running:
        yield running


@pytest.fixture
def topics(broker):
    """A prefix of the test's own on the shared broker."""
    return Topics(broker.address, f"base-{uuid.uuid4().hex[:8]}")
