"""A configuration is read as it was meant, or start-up stops with the key named."""

import re
import tomllib
from pathlib import Path

import pytest
import tomli_w

from daemon.config import Settings, load_settings
from daemon.config.kafka import KafkaSettings
from daemon.config.sections import LimitSettings
from replanner.errors import InputError
from tests.daemon.base import tables

MANUAL = Path(__file__).parents[3] / "docs" / "reference" / "configuration.md"


@pytest.fixture
def load(tmp_path, monkeypatch):
    def load(variables=None, **sections):
        for name, value in (variables or {}).items():
            monkeypatch.setenv(name, value)
        (tmp_path / "psvplan.toml").write_text(tomli_w.dumps(tables(**sections)))
        return load_settings(tmp_path / "psvplan.toml")

    return load


def test_the_environment_overrides_single_keys_and_leaves_the_rest(load):
    variables = {
        "PSVPLAN_HTTP__PORT": "9000",
        "PSVPLAN_PRODUCTS__DECK__REFUSE_COST": "9",
        "PSVPLAN_INSTALLATIONS__P_51__OPEN_HOURS": "[6, 18]",
        "PSVPLAN_PLANNING__IDLE_METHODS": '["alns"]',
        "PSVPLAN_KAFKA__TOPIC_PREFIX": "007",
        "PSVPLAN_SERVICE_HOST": "set by an orchestrator",
    }
    settings = load(variables, installations={"P-51": {"timezone": "Europe/Oslo"}})
    assert (settings.http.port, settings.http.host) == (9000, "127.0.0.1")
    assert (settings.products["deck"].refuse_cost, settings.products["deck"].port_hours_per_unit) == (9, 0.2)
    assert (settings.installations["P-51"].open_hours, len(settings.installations)) == ((6, 18), 1)
    assert (settings.planning.improvers, settings.kafka.topic("plans")) == (("alns",), "007.plans")


@pytest.mark.parametrize("password", ["1.50", "null", "[x]", '{"a": 1}'])
def test_a_password_stays_the_text_it_was_and_is_not_shown(load, password):
    kafka = {"security_protocol": "SASL_SSL", "sasl_mechanism": "PLAIN", "sasl_username": "psv"}
    settings = load({"PSVPLAN_KAFKA__SASL_PASSWORD": password}, kafka=kafka)
    assert settings.kafka.sasl_password.get_secret_value() == password
    assert password not in repr(settings.kafka)


@pytest.mark.parametrize(
    ("sections", "named"),
    [
        ({"planing": {"method": "fifo"}}, "planing: unknown key"),
        ({"planning": {"horizon": 5}}, "planning.horizon: unknown key"),
        ({"planning": {"method": "magic"}}, "planning.method"),
        ({"planning": {"idle_methods": ["magic"]}}, "planning.idle_methods"),
        ({"planning": {"debounce_seconds": float("nan")}}, "planning.debounce_seconds"),
        ({"products": {"mud": {"port_hours_per_unit": 1}}}, "products.mud.offshore_hours_per_unit: missing"),
        ({"routes": {"south": {"stops": ["P-1"], "sail_hours": [1]}}}, "routes.south: sail_hours"),
        ({"http": {"port": 70_000}}, "http.port"),
        ({"http": {"allowed_hosts": ["https://plan.example.com"]}}, "http.allowed_hosts"),
        ({"limits": {"open_orders": 0}}, "limits.open_orders"),
        ({"store": {"url": "sqlite:///:memory:"}}, "store.url"),
        ({"kafka": {"bootstrap_servers": "broker"}}, "kafka.bootstrap_servers"),
        ({"kafka": {"topic_prefix": "a b"}}, "kafka.topic_prefix"),
        ({"kafka": {"security_protocol": "SASL_SSL"}}, "sasl_mechanism"),
        ({"kafka": {"sasl_username": "psv"}}, "sasl_username is set, but security_protocol is PLAINTEXT"),
        ({"kafka": {"security_protocol": "SSL", "ssl_cafile": "absent.pem"}}, "kafka.ssl_cafile"),
    ],
)
def test_a_bad_key_is_named(load, sections, named):
    with pytest.raises(InputError, match=re.escape(named)):
        load(**sections)


@pytest.mark.parametrize(
    ("variable", "value", "named"),
    [
        ("PSVPLAN_HTTP__PROT", "1", "http.prot: unknown key"),
        ("PSVPLAN_HTPP__PORT", "1", "PSVPLAN_HTPP__PORT: unknown key"),
        ("PSVPLAN_HTTP_PORT", "1", "PSVPLAN_HTTP_PORT: unknown key"),
        ("PSVPLAN_HTTP__PORT", "eighty", "http.port"),
        ("PSVPLAN_ROUTES__NORTH__STOPS", "P-51,P-53", "routes"),
    ],
)
def test_a_bad_variable_is_named(load, variable, value, named):
    with pytest.raises(InputError, match=named):
        load({variable: value})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_reads_the_same(tmp_path, encoding):
    wanted = tables(routes={"Açu": {"stops": ["Búzios"], "sail_hours": [1, 2]}})
    (tmp_path / "windows.toml").write_text(tomli_w.dumps(wanted), encoding=encoding, newline="\r\n")
    assert load_settings(tmp_path / "windows.toml") == Settings(**wanted)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (r'url = "sqlite:///C:\Users\psv\psvplan.db"', r"line 2.*single quotes"),
        (r'url = "sqlite:///C:\temp\base.db"', r"store\.url: a backslash .* single quotes"),
        ("url = \u201csqlite:///psvplan.db\u201d", "straight quotes"),
        ("lease_seconds = 7,5", "decimal point"),
        ("[products.Carga de convés]", "quote a name"),
    ],
)
def test_a_slip_made_on_windows_is_explained(tmp_path, line, cause):
    (tmp_path / "windows.toml").write_text(f"[store]\n{line}\n", encoding="cp1252", newline="\r\n")
    with pytest.raises(InputError, match=cause):
        load_settings(tmp_path / "windows.toml")


def test_broken_toml_is_refused_with_its_line(tmp_path):
    (tmp_path / "broken.toml").write_text("[http]\nport = \n")
    with pytest.raises(InputError, match=r"broken\.toml: .*line 2"):
        load_settings(tmp_path / "broken.toml")


def test_the_manual_gives_each_limit_with_its_default():
    text = (MANUAL.parents[1] / "operations" / "access.md").read_text()
    assert [key for key, most in LimitSettings() if f"| `{key}` | {most:,} |" not in text] == []


def test_the_manual_has_an_example_that_loads_and_names_every_key():
    text = MANUAL.read_text()
    settings = Settings(**tomllib.loads(re.search(r"```toml\n(.*?)```", text, re.DOTALL)[1]))
    sections = [
        settings.planning,
        settings.twin,
        settings.store,
        settings.http,
        KafkaSettings(),
        settings.log,
    ]
    assert [key for section in sections for key, _ in section if f"`{key}`" not in text] == []
