"""Brokers that are absent, or die."""

import socket
import threading

import pytest
from kafka.errors import KafkaError

from daemon.config import KafkaSettings
from daemon.kafka import clients
from deploy.kafka.broker import Broker, free_port
from tests.daemon.base import opening, order
from tests.daemon.harness import Topics, daemon_in
from tests.support.daemon_process import eventually


def test_plans_made_while_the_broker_is_away_arrive_once_it_is_back(java, tmp_path):
    broker = Broker(tmp_path, free_port())
    topics = Topics(broker.address, "psv")
    with daemon_in(tmp_path, kafka=topics.section) as base:
        base.plan_after(*opening())
        assert "Kafka does not answer" in base.get("/readyz").json()["problems"]
        assert base.metric("outbox_messages") == 2
        with broker:
            eventually(lambda: base.status()["ready"] and not base.metric("outbox_messages"))
        eventually(lambda: base.get("/readyz").status_code == 503)
        base.plan_after(order("C"))
        with broker:
            eventually(lambda: base.status()["ready"])
            topics.produce("orders", order("D"))
            base.plan_for(6)
            eventually(lambda: not base.metric("outbox_messages"))
            assert list(dict.fromkeys(record.version for record in topics.read("plans"))) == [1, 2, 3]


@pytest.mark.parametrize("new_client", [clients.new_admin, clients.new_consumer, clients.new_producer])
def test_a_failed_connection_leaves_no_thread_behind(new_client, monkeypatch):
    monkeypatch.setattr(clients, "TIMEOUT_SECONDS", 1)
    before = set(threading.enumerate())
    with socket.socket() as silent, pytest.raises(KafkaError):
        silent.bind(("127.0.0.1", 0))
        new_client(KafkaSettings(bootstrap_servers=f"127.0.0.1:{silent.getsockname()[1]}"))
    assert set(threading.enumerate()) <= before
