"""`psvplan replay`, beside a daemon that holds the store."""

import json

import tomli_w

from tests.daemon.base import tables
from tests.daemon.harness import psvplan
from tests.daemon.state.office import Office, fleet


def test_it_compares_settings_prints_names_as_text_and_writes_nothing(tmp_path):
    (tmp_path / "psvplan.toml").write_text(tomli_w.dumps(tables()))
    other = tables(planning={"method": "auto"}, routes={"north": {"stops": ["P-51"], "sail_hours": [50, 50]}})
    (tmp_path / "[bold].toml").write_text(tomli_w.dumps(other))
    command = [
        "replay",
        "--against",
        "[bold].toml",
        "--from",
        "2027-01-04",
        "--iterations",
        2000,
        "--seed",
        3,
    ]
    with Office(f"sqlite:///{tmp_path}/psvplan.db") as office:
        office.tell(*fleet())
        office.work(range(5))
        before = office.row_counts()
        as_json = psvplan(*command, "--json", cwd=tmp_path, PYTHONHASHSEED="1")
        as_table = psvplan(*command, cwd=tmp_path, PYTHONHASHSEED="2")
        assert office.row_counts() == before
    configured, slow = json.loads(as_json.stdout)["replays"]
    assert (configured["settings"], slow["settings"]) == ("configured", "[bold].toml")
    assert configured["service_level"] > slow["service_level"]
    assert "[bold].toml: " in as_json.stderr
    rows = {line[:20].strip(): line.split()[-1] for line in as_table.stdout.splitlines() if line.strip()}
    assert "[bold].toml" in as_table.stdout
    assert rows["Service level"] == f"{slow['service_level']:.1%}"
    assert rows["Voyage hours"] == f"{slow['voyage_hours']:.0f}"
