"""With its journal, the twin goes on from where it stopped."""

import threading

import pytest

from daemon.client.connection import connect_http
from daemon.client.journal import Journal
from daemon.client.live_world import LiveWorld, daemon_configuration
from daemon.config import Settings
from daemon.wiring import running
from digital_twin.scenario import load_scenario
from digital_twin.scenario.fleet import Fleet
from replanner.errors import InputError
from replanner.model.allocation import Assignment

SCENARIO, FLEET = load_scenario(None), Fleet("multiproduct", 8)


@pytest.fixture
def daemon(tmp_path):
    tables = daemon_configuration(SCENARIO, FLEET) | {"twin": {"replications": 0}, "http": {"port": 0}}
    tables["planning"] |= {"method": "fifo"}
    with running(Settings(**tables, store={"url": f"sqlite:///{tmp_path}/psvplan.db"})) as daemon:
        yield daemon


def fed(daemon, journal, hours, seed=0):
    with connect_http(daemon.url) as connection:
        live = LiveWorld(SCENARIO, FLEET, seed, connection, threading.Event(), Journal(journal))
        list(live.run(hours, hours_per_second=hours * 2))
    return live.world.kpis(), daemon.services.health.status()["events_stored"]


def test_a_second_run_comes_to_the_same_world_and_goes_on(daemon, tmp_path):
    journal = tmp_path / "journal.jsonl"
    kpis, stored = fed(daemon, journal, 12)
    assert kpis["deck_units_per_trip"] > 0
    assert fed(daemon, journal, 12) == (kpis, stored)
    with pytest.raises(InputError, match="another scenario, fleet, seed"):
        fed(daemon, journal, 24, seed=1)
    with pytest.raises(InputError, match="has a plan already"):
        fed(daemon, tmp_path / "another.jsonl", 24)
    assert daemon.services.health.status()["events_stored"] == stored
    assert fed(daemon, journal, 24)[1] > stored


def test_a_journal_is_refused_for_an_empty_daemon(daemon, tmp_path):
    Journal(tmp_path / "journal.jsonl").record(1, {})
    with pytest.raises(InputError, match="the daemon has no plan"):
        fed(daemon, tmp_path / "journal.jsonl", 12)


def test_a_line_cut_short_anywhere_is_dropped(tmp_path):
    plans = [{"T1": Assignment("V1", ("A",)), "T2": Assignment("V2")}, {"T2": Assignment("V1", ("B",))}]
    journal = Journal(path := tmp_path / "journal.jsonl")
    for checksum, plan in enumerate(plans):
        journal.record(checksum, plan)
    whole = path.read_bytes()
    for length in range(whole.index(b"\n") + 1, len(whole)):
        path.write_bytes(whole[:length])
        journal = Journal(path)
        assert (journal.replay(0), journal.is_replaying) == (plans[0], False)
        journal.record(1, plans[1])
        assert path.read_bytes() == whole
    journal = Journal(path)
    assert [journal.replay(0), journal.replay(1)] == plans


@pytest.mark.parametrize("text", ["my notes", "[planning]\n", '{"id": "e-1"}\n'])
def test_another_file_is_refused_untouched(tmp_path, text):
    (path := tmp_path / "file").write_text(text)
    with pytest.raises(InputError, match="is not a journal"):
        Journal(path)
    assert path.read_text() == text
