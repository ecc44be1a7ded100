"""A real broker that demands TLS, and a password or a client certificate."""

import shutil
import subprocess
from contextlib import closing
from typing import NamedTuple

import pytest
import tomli_w
from kafka import KafkaAdminClient
from kafka.admin import UserScramCredentialUpsertion

from daemon.client import UnreachableError
from daemon.client.connection import connect
from daemon.config import Settings
from daemon.kafka import clients, probe
from deploy.kafka.broker import Broker, free_port
from tests.daemon.base import lines, manifests, opening, tables
from tests.daemon.harness import Client, Topics, daemon_in, psvplan
from tests.support.daemon_process import eventually, served

PASSWORD, KEY_PASSWORD = "scram, =pass 51", "key-pass-53"
MECHANISMS = ("SCRAM-SHA-256", "SCRAM-SHA-512")
PROTOCOLS = "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_SSL:SASL_SSL,SSL:SSL,SIMPLE:SASL_SSL"
SCRAM_LOGIN = "org.apache.kafka.common.security.scram.ScramLoginModule required;"
PLAIN_LOGIN = f'org.apache.kafka.common.security.plain.PlainLoginModule required user_psv="{PASSWORD}";'


class Listeners(NamedTuple):
    plain: str
    scram: dict
    mutual: dict
    simple: dict
    """Each of these three is a `[kafka]` section that signs in."""


def certify(folder, name, *options):
    """A self-signed certificate for 127.0.0.1, and its key."""
    key, subject = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256"], ["-subj", f"/CN={name}"]
    files = ["-keyout", f"{name}.key", "-out", f"{name}.pem", "-addext", "subjectAltName=IP:127.0.0.1"]
    command = ["openssl", "req", "-x509", *key, *subject, *files, *options]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    if not shutil.which("openssl"):
        pytest.skip("install OpenSSL's command, as with: apt-get install openssl")
    folder = tmp_path_factory.mktemp("keys")
    certify(folder, "broker", "-nodes")
    certify(folder, "stranger", "-nodes")
    certify(folder, "daemon", "-passout", f"pass:{KEY_PASSWORD}")
    (folder / "both.pem").write_text(
        (folder / "broker.key").read_text() + (folder / "broker.pem").read_text()
    )
    return folder


@pytest.fixture(scope="module")
def secured(java, keys, tmp_path_factory):
    scram, mutual, simple = (f"127.0.0.1:{free_port()}" for _ in range(3))
    properties = {
        "listeners": f"SASL_SSL://{scram},SSL://{mutual},SIMPLE://{simple}",
        "listener.security.protocol.map": PROTOCOLS,
        "ssl.keystore.type": "PEM",
        "ssl.keystore.location": keys / "both.pem",
        "ssl.truststore.type": "PEM",
        "ssl.truststore.location": keys / "daemon.pem",
        "listener.name.ssl.ssl.client.auth": "required",
        "sasl.enabled.mechanisms": ",".join(MECHANISMS),
        **{f"listener.name.sasl_ssl.{name.lower()}.sasl.jaas.config": SCRAM_LOGIN for name in MECHANISMS},
        "listener.name.simple.sasl.enabled.mechanisms": "PLAIN",
        "listener.name.simple.plain.sasl.jaas.config": PLAIN_LOGIN,
    }
    trust = {"ssl_cafile": str(keys / "broker.pem")}
    sasl = {"security_protocol": "SASL_SSL"} | trust
    user = {"sasl_mechanism": "SCRAM-SHA-512", "sasl_username": "psv", "sasl_password": PASSWORD}
    own = {
        "ssl_certfile": keys / "daemon.pem",
        "ssl_keyfile": keys / "daemon.key",
        "ssl_password": KEY_PASSWORD,
    }
    with Broker(tmp_path_factory.mktemp("kafka"), free_port(), properties) as broker:
        with closing(KafkaAdminClient(bootstrap_servers=broker.address)) as admin:
            for name in MECHANISMS:
                admin.alter_user_scram_credentials([UserScramCredentialUpsertion("psv", name, PASSWORD)])
        yield Listeners(
            broker.address,
            {"bootstrap_servers": scram} | sasl | user,
            {"bootstrap_servers": mutual, "security_protocol": "SSL"} | trust | own,
            {"bootstrap_servers": simple} | sasl | user | {"sasl_mechanism": "PLAIN"},
        )


def test_send_and_the_daemon_sign_in_by_scram_and_never_show_the_password(secured, tmp_path):
    section = secured.scram | {"topic_prefix": "scram", "sasl_password_file": "password"}
    (tmp_path / "password").write_text(section.pop("sasl_password") + "\n")
    (tmp_path / "psvplan.toml").write_text(tomli_w.dumps(tables(kafka=section, log={"level": "debug"})))
    (tmp_path / "events.jsonl").write_bytes(b"\n".join(lines(opening())))
    with served(tmp_path) as daemon, Client(daemon.url) as base:
        sent = psvplan("send", "events.jsonl", cwd=tmp_path, PSVPLAN_KAFKA__SASL_MECHANISM="SCRAM-SHA-256")
        assert (sent.returncode, sent.stderr) == (0, "")
        version = base.plan_for(4)["version"]
        plans = eventually(
            lambda: [r for r in Topics(secured.plain, "scram").read("plans") if r.version == version]
        )
    assert manifests(plans[0].value["data"]) == {"T1": ("V1", {"A", "B"})}
    assert any(line["logger"].startswith("kafka.") for line in daemon.logs())
    assert PASSWORD not in daemon.log_file.read_text()


@pytest.mark.parametrize("listener", ["mutual", "simple"], ids=["a certificate with a locked key", "PLAIN"])
def test_the_other_ways_sign_in(secured, tmp_path, listener):
    with daemon_in(tmp_path, kafka=getattr(secured, listener) | {"topic_prefix": listener}) as base:
        with connect(base.services.settings) as connection:
            connection.send(lines(opening()))
        assert manifests(base.plan_for(4)) == {"T1": ("V1", {"A", "B"})}
        assert Topics(secured.plain, listener).read("plans")


def test_a_wrong_password_is_named_in_the_log_and_by_send(secured, tmp_path):
    wrong = {"PSVPLAN_KAFKA__SASL_PASSWORD": "mistyped-57", "PSVPLAN_LOG__LEVEL": "debug"}
    (tmp_path / "psvplan.toml").write_text(tomli_w.dumps(tables(kafka=secured.scram)))
    (tmp_path / "events.jsonl").write_bytes(b"\n".join(lines(opening())))
    with served(tmp_path, wrong) as daemon, Client(daemon.url) as base:
        sent = psvplan("send", "events.jsonl", cwd=tmp_path, **wrong)
        eventually(lambda: any("let user 'psv' sign in" in line.get("error", "") for line in daemon.logs()))
        assert base.get("/readyz").status_code == 503
    assert (sent.returncode, sent.stderr.count("\n"), "kafka.sasl_password" in sent.stderr) == (1, 1, True)
    assert "mistyped-57" not in sent.stderr + daemon.log_file.read_text()


NO_CERTIFICATE = dict.fromkeys(["ssl_certfile", "ssl_keyfile", "ssl_password"])
NO_USER = dict.fromkeys(["sasl_mechanism", "sasl_username", "sasl_password"])
SLIPS = {
    "another authority": ("scram", {"ssl_cafile": "stranger.pem"}, "certificate is not trusted"),
    "another name": ("scram", {"bootstrap_servers": "localhost:{port}"}, "not trusted .Hostname mismatch"),
    "no TLS": ("scram", {"security_protocol": "SASL_PLAINTEXT", "ssl_cafile": None}, "security_protocol"),
    "another mechanism": ("scram", {"sasl_mechanism": "PLAIN"}, "does not offer PLAIN"),
    "no certificate": ("mutual", NO_CERTIFICATE, "wants a client certificate"),
    "no SASL": ("scram", {"security_protocol": "SSL"} | NO_USER, "check kafka.security_protocol"),
    "no key password": ("mutual", {"ssl_password": None}, "kafka.ssl_password must unlock"),
    "a key as authority": ("mutual", {"ssl_cafile": "broker.key"}, "ssl_cafile must hold certificates"),
}


@pytest.mark.parametrize("slip", SLIPS)
def test_each_slip_has_its_own_cause(secured, keys, slip, monkeypatch):
    listener, changes, cause = SLIPS[slip]
    section = getattr(secured, listener)
    port = section["bootstrap_servers"].partition(":")[2]
    monkeypatch.chdir(keys)
    monkeypatch.setattr(clients, "TIMEOUT_SECONDS", 1)
    # A broker on a loaded machine must not be taken for one that gives no answer.
    monkeypatch.setattr(probe, "_STEP_SECONDS", 60)
    if slip == "no certificate":
        monkeypatch.setattr(probe, "_CERTIFICATE_CHECK_SECONDS", 60)
    changes = {key: value and value.format(port=port) for key, value in changes.items()}
    with pytest.raises(UnreachableError, match=cause), connect(Settings(**tables(kafka=section | changes))):
        pass
