"""A backup taken while events pour in is the store as of one moment, and a daemon can go on from it."""

import subprocess
from contextlib import contextmanager
from itertools import count

import pytest
import tomli_w

from daemon.config.store import StoreSettings
from daemon.store.backup import back_up, restore_into
from replanner.errors import InputError
from tests.daemon.base import manifests, opening, order, tables
from tests.daemon.harness import daemon_in, psvplan
from tests.daemon.state.office import BRIEF_MEMORY, Office, fleet
from tests.support.daemon_process import eventually, repeating


@contextmanager
def pouring_in(base):
    """Orders come in pairs, each pair in one transaction."""
    pairs = ((order(f"left{number}", 0), order(f"right{number}", 0)) for number in count())
    with repeating(lambda: base.tell(*next(pairs)), pause_seconds=0.02):
        eventually(lambda: base.status()["events_stored"] > 4)
        yield


def assert_goes_on_from_whole_pairs(folder, url):
    with daemon_in(folder, store={"url": url}) as base:
        assert base.tell(b"no event")["rejected"]
        plan = base.plan_after(order("after"))
    pairs = (plan["events_applied"] - 5) // 2
    assert pairs > 0
    poured = {f"{side}{number}" for side in ("left", "right") for number in range(pairs)}
    assert plan["orders"].keys() == {"A", "B", "after"} | poured


def test_backup_and_restore_as_commands(tmp_path, store_url):
    (tmp_path / "psvplan.toml").write_text(tomli_w.dumps(tables(store={"url": store_url})))
    with daemon_in(tmp_path, store={"url": store_url}) as base:
        base.plan_after(*opening())
        with pouring_in(base):
            assert "Wrote monday.db" in psvplan("backup", "monday.db", cwd=tmp_path).stdout
    elsewhere = f"sqlite:///{tmp_path}/restored.db"
    assert psvplan("restore", "monday.db", cwd=tmp_path, PSVPLAN_STORE__URL=elsewhere).returncode == 0
    assert [path.name for path in tmp_path.glob("*monday*")] == ["monday.db"]
    assert_goes_on_from_whole_pairs(tmp_path, elsewhere)


def test_pg_dump_and_pg_restore(tmp_path, postgres):
    first, second = postgres.new_database(), postgres.new_database()
    with daemon_in(tmp_path, store={"url": first}) as base:
        base.plan_after(*opening())
        with pouring_in(base):
            dump = [postgres.programs / "pg_dump", "--format=custom", "--exclude-table-data=lease", first]
            dumped = subprocess.run(dump, check=True, capture_output=True).stdout
    load = [postgres.programs / "pg_restore", "--single-transaction", "--no-owner", f"--dbname={second}"]
    subprocess.run(load, input=dumped, check=True)
    assert_goes_on_from_whole_pairs(tmp_path, second)


def test_a_store_whose_history_was_cut_moves_whole_into_either_database(tmp_path, store_url):
    with Office(f"sqlite:///{tmp_path}/first.db", **BRIEF_MEMORY) as office:
        office.tell(*fleet(), b"\xff\x00")
        sent = office.work(range(10))
        back_up(office.settings.store, tmp_path / "50% backup?.db")
        before = office.memory(), office.row_counts(), office.store.unsent(1000), office.store.rejections(9)
    restore_into(tmp_path / "50% backup?.db", StoreSettings(url=store_url))
    with Office(store_url, **BRIEF_MEMORY) as office:
        after = office.memory(), office.row_counts(), office.store.unsent(1000), office.store.rejections(9)
        assert after == before
        assert office.tell(*sent).accepted == 0
        office.work([10])


def test_after_a_restore_kafka_is_read_again_and_versions_rise_but_http_events_are_lost(tmp_path, topics):
    with daemon_in(tmp_path, kafka=topics.section) as base:
        topics.produce("orders", *opening())
        base.plan_for(4)
        back_up(base.services.settings.store, tmp_path / "backup.db")
        topics.produce("orders", order("by Kafka"))
        base.plan_for(5)
        last = base.plan_after(order("by HTTP"))
        eventually(lambda: topics.read("plans")[-1].version >= last["version"])
    restored = StoreSettings(url=f"sqlite:///{tmp_path}/restored.db")
    restore_into(tmp_path / "backup.db", restored)
    with daemon_in(tmp_path, kafka=topics.section, store={"url": restored.url}) as base:
        plan = base.plan_where(lambda plan: plan["version"] > last["version"] and plan["events_applied"] == 5)
        assert manifests(plan) == {"T1": ("V1", {"A", "B", "by Kafka"})}
        eventually(lambda: "by HTTP" not in topics.read("assignments")[-1].value["data"]["orders"])


def test_a_restore_never_overwrites_events_or_joins_a_running_daemon(tmp_path, store_url):
    with Office(store_url) as office:
        office.tell(order("A"))
        back_up(office.settings.store, tmp_path / "backup.db")
        office.tell(order("B"))
        with pytest.raises(InputError, match="another psvplan daemon"):
            restore_into(tmp_path / "backup.db", office.settings.store)
    with pytest.raises(InputError, match="holds events"):
        restore_into(tmp_path / "backup.db", office.settings.store)
    with Office(store_url) as office:
        assert office.state.placed.keys() == {"A", "B"}


@pytest.mark.parametrize("content", [None, b"", b"not a database" * 100])
def test_what_is_no_backup_is_refused_before_a_store_is_made(tmp_path, content):
    if content is not None:
        (tmp_path / "backup.db").write_bytes(content)
    with pytest.raises(InputError, match=r"no usable backup.*backup\.db") as refusal:
        restore_into(tmp_path / "backup.db", StoreSettings(url=f"sqlite:///{tmp_path}/new.db"))
    assert "from a backup" not in str(refusal.value)
    assert not (tmp_path / "new.db").exists()


def test_a_backup_that_cannot_be_written_says_where(tmp_path):
    with Office(f"sqlite:///{tmp_path}/psvplan.db") as office, pytest.raises(InputError, match="no/such"):
        back_up(office.settings.store, tmp_path / "no" / "such" / "backup.db")
