"""Secrets come from the environment or from files, and are never shown."""

import re
import subprocess
import sys

import pytest
import tomli_w
from pydantic import ValidationError

from daemon.config import Settings, load_settings
from daemon.config.loading import load_client_settings
from daemon.runtime.redaction import redacted
from replanner.errors import InputError
from tests.daemon.base import tables
from tests.daemon.harness import Client, psvplan
from tests.daemon.tokens import READ, WRITE, bearer
from tests.support.daemon_process import served

PASSWORD = "pa55-of-the-st0re"


@pytest.fixture
def configure(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "write").write_text(f"{WRITE}\n")

    def configure(variables=None, **sections):
        for name, value in (variables or {}).items():
            monkeypatch.setenv(name, value)
        (tmp_path / "psvplan.toml").write_text(tomli_w.dumps(tables(**sections)))

    return configure


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
def test_a_file_gives_a_secret_without_its_line_end(configure, tmp_path, encoding):
    (tmp_path / "read").write_text(f"{READ}\n", encoding=encoding, newline="\r\n")
    configure({"PSVPLAN_HTTP__READ_TOKEN_FILE": "read"}, store={"password_file": "write"})
    settings = load_settings()
    assert settings.http.read_token.get_secret_value() == READ
    assert settings.store.password.get_secret_value() == WRITE
    assert not re.search(f"{READ}|{WRITE}", repr(settings) + settings.model_dump_json())


def test_the_environment_wins_in_either_form(configure):
    variables = {"PSVPLAN_HTTP__READ_TOKEN": "1234567890123456", "PSVPLAN_HTTP__WRITE_TOKEN_FILE": "write"}
    configure(variables, http={"read_token_file": "absent", "write_token": READ})
    http = load_settings().http
    assert [token.get_secret_value() for token in (http.read_token, http.write_token)] == [
        "1234567890123456",
        WRITE,
    ]


def test_a_client_need_not_be_able_to_read_the_stores_password(configure):
    configure(store={"password_file": "absent"}, http={"write_token_file": "write"})
    assert load_client_settings().http.write_token.get_secret_value() == WRITE


@pytest.mark.parametrize(
    ("sections", "cause"),
    [
        ({"http": {"read_token": "t00-sh0rt"}}, "http.read_token: must have 16"),
        ({"http": {"read_token": ""}}, "http.read_token: must have 16"),
        ({"http": {"read_token": f"{READ} {READ}"}}, "http.read_token: must be ASCII"),
        ({"http": {"read_token": [READ]}}, "http.read_token"),
        ({"http": {"read_token": WRITE, "write_token_file": "write"}}, "must differ"),
        ({"http": {"write_token": READ, "write_token_file": "write"}}, "both set"),
        ({"http": {"read_token_file": READ}}, "http.read_token_file: there is no such file"),
        ({"http": {"read_token_file": "psvplan.toml"}}, "on one line"),
        ({"http": {"read_token_file": "."}}, "http.read_token_file: "),
        ({"http": {"token": READ}}, "http.token: unknown key"),
        ({"kafka": {"sasl_password": PASSWORD}}, "sasl_password is set, but"),
        ({"kafka": {"bootstrap_servers": f"sasl://psv:{PASSWORD}@broker"}}, "kafka.bootstrap_servers"),
        ({"store": {"url": f"mysql://psv:{PASSWORD}@db/psv"}}, "store.url"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_slip_is_named_without_the_secret(configure, sections, cause, monkeypatch):
    monkeypatch.setattr("daemon.runtime.redaction._secrets", ())
    configure(**sections)
    with pytest.raises(InputError, match=cause) as caught:
        load_settings()
    assert not re.search(f"{READ}|{WRITE}|{PASSWORD}|t00-sh0rt", str(caught.value))


def test_pydantics_own_message_does_not_quote_a_section():
    with pytest.raises(ValidationError) as caught:
        Settings(**tables(kafka={"sasl_password": "pw-51"}))
    assert "pw-51" not in str(caught.value)


def test_a_password_in_an_address_is_masked_though_it_was_never_declared():
    assert redacted("at postgresql://psv:a@b:c@db:5432/x, http://h:80/a@b") == (
        "at postgresql://psv:***@db:5432/x, http://h:80/a@b"
    )
    assert redacted("postgresql://db/x?password=abc&sslmode=require") == (
        "postgresql://db/x?password=***&sslmode=require"
    )


LEAKY_PROGRAM = r"""
import logging, structlog
from daemon.config import load_settings
from daemon.runtime.logs import configure_logs

secret = load_settings().store.password.get_secret_value()
configure_logs("debug")
logging.getLogger("library").debug("signing in with %r", secret.encode())
structlog.get_logger().info("settings", nested={"values": [secret]})
try:
    raise ValueError(f"cannot parse {secret!r}")
except ValueError:
    structlog.get_logger().exception("failed")
"""


def test_a_library_that_quotes_a_secret_has_it_masked_in_the_log(configure):
    configure({"PSVPLAN_STORE__PASSWORD": 'sé\\cr"et-51'})
    logged = subprocess.run([sys.executable, "-c", LEAKY_PROGRAM], capture_output=True, text=True).stderr
    assert ["***" in line for line in logged.splitlines()] == [True] * 3
    assert "et-51" not in logged


def test_the_commands_use_the_tokens_and_nothing_shows_them(configure, tmp_path):
    secrets = {"PSVPLAN_HTTP__READ_TOKEN": READ, "PSVPLAN_HTTP__WRITE_TOKEN_FILE": "write"}
    runs = [psvplan("feed", "--write-config", "psvplan.toml", cwd=tmp_path, **secrets)]
    (tmp_path / "events.jsonl").write_text('{"id": "e-1"}')
    quick = {"PSVPLAN_LOG__LEVEL": "debug", "PSVPLAN_PLANNING__METHOD": "fifo"}
    with served(tmp_path, secrets | quick) as daemon, Client(daemon.url) as base:
        port = {"PSVPLAN_HTTP__PORT": str(base.base_url.port)}
        for variables in ({}, {"PSVPLAN_HTTP__READ_TOKEN": READ}, secrets):
            runs.append(psvplan("send", "events.jsonl", "--url", daemon.url, cwd=tmp_path, **variables))
        runs.append(psvplan("feed", "--days", 0.01, cwd=tmp_path, **secrets | port))
        answers = [
            base.get(path, headers=bearer(READ)).text for path in ("/v1/status", "/metrics", "/board/base")
        ]
        arguments = [" ".join(process.cmdline()) for process in daemon.family()]
    _, without, reading, writing, fed = runs
    assert [run.returncode for run in runs] == [0, 2, 2, 2, 0]
    assert all("set PSVPLAN_HTTP__WRITE_TOKEN" in run.stderr for run in (without, reading))
    assert ("may only read" in reading.stderr, "1 rejected" in writing.stdout, "kpis" in fed.stdout) == (
        True,
    ) * 3
    files = [file.read_text("latin-1") for file in tmp_path.iterdir() if file.name != "write"]
    shown = [*(run.stdout + run.stderr for run in runs), *answers, *arguments, *files]
    assert not re.search(f"{READ}|{WRITE}", "".join(shown))


def test_the_demo_runs_behind_a_token(tmp_path):
    variables = {"PSVPLAN_HTTP__WRITE_TOKEN": WRITE, "PSVPLAN_PLANNING__METHOD": "fifo"}
    demo = psvplan("demo", "--port", 0, "--days", 0.01, cwd=tmp_path, **variables)
    assert (demo.returncode, "Plan 1," in demo.stdout, WRITE in demo.stdout + demo.stderr) == (0, True, False)
