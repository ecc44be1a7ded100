"""Brokers that are absent, die, or demand TLS and a password."""

import socket
import subprocess
import threading

import pytest
from kafka.errors import KafkaError

from benchmarks.daemon_process import eventually
from daemon.config import KafkaSettings
from daemon.kafka import clients
from deploy.kafka.broker import Broker, free_port
from tests.daemon.base import opening, order
from tests.daemon.harness import Topics, daemon_in

LOGIN = 'org.apache.kafka.common.security.plain.PlainLoginModule required user_psv="s3cret";'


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


def test_tls_with_sasl(java, tmp_path):
    store = ["-keystore", tmp_path / "broker.p12", "-storepass", "keystore", "-alias", "broker"]
    for command in (
        ["-genkeypair", "-keyalg", "EC", "-dname", "CN=broker", "-ext", "san=ip:127.0.0.1"],
        ["-exportcert", "-rfc", "-file", tmp_path / "ca.pem"],
    ):
        subprocess.run(["keytool", *command, *store], check=True, capture_output=True)
    secure = f"127.0.0.1:{free_port()}"
    properties = {
        "listeners": f"SASL_SSL://{secure}",
        "listener.security.protocol.map": "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_SSL:SASL_SSL",
        "ssl.keystore.location": tmp_path / "broker.p12",
        "ssl.keystore.password": "keystore",
        "sasl.enabled.mechanisms": "PLAIN",
        "listener.name.sasl_ssl.plain.sasl.jaas.config": LOGIN,
    }
    kafka = {
        "bootstrap_servers": secure,
        "security_protocol": "SASL_SSL",
        "ssl_cafile": tmp_path / "ca.pem",
        "sasl_mechanism": "PLAIN",
        "sasl_username": "psv",
    }
    with Broker(tmp_path, free_port(), properties) as broker:
        with daemon_in(tmp_path, kafka=kafka | {"sasl_password": "mistyped"}) as base:
            eventually(lambda: base.metric("errors_total", part="reader"))
            assert base.get("/readyz").status_code == 503
        with daemon_in(tmp_path, kafka=kafka | {"sasl_password": "s3cret"}) as base:
            eventually(lambda: base.status()["ready"])
            topics = Topics(broker.address, "psv")
            topics.produce("orders", order("A"))
            assert list(topics.read("plans")[0].value["data"]["orders"]) == ["A"]
