"""`psvplan ais` against a running daemon."""

import json
import re

import pytest

from daemon.cli import build_app
from replanner.errors import InputError
from tests.daemon.ais.receiver import MMSI, north, voyage
from tests.daemon.base import at, event, order, window
from tests.daemon.harness import daemon_in


def test_a_file_moves_the_voyage_and_changes_nothing_the_second_time(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    # It leaves at hour 1, and takes 9 hours for a leg of 7.5.
    (tmp_path / "log.nmea").write_text("\n".join(voyage(0, (60, 0), (540, 10), (30, 0))))
    (tmp_path / "photo.jpg").write_bytes(bytes(range(256)))
    places = {"ports": {"Port": {"position": north(0)}}, "installations": {"P-51": {"position": north(90)}}}
    with daemon_in(tmp_path, **places) as base:

        def ais(*arguments):
            build_app()(["ais", *arguments, "--url", str(base.base_url)], standalone_mode=False)
            # The daemon, which runs in this process, logs to the same stream.
            return re.findall(r'^(?:{"id".*}|\d+ accepted.*rejected)', capsys.readouterr().out, re.MULTILINE)

        with pytest.raises(InputError, match="give each its mmsi"):
            ais("log.nmea")
        vessel = event("vessel.registered", vessel="V1", capacity={"deck": 40}, mmsi=MMSI)
        base.tell(
            vessel,
            window("T1", 0),
            order("A"),
            event("berth.departed", 1, trip="T1", vessel="V1", orders=["A"]),
        )
        printed = [json.loads(line) for line in ais("log.nmea", "--dry-run")]
        assert base.status()["events_stored"] == 4
        assert ais("log.nmea") == [f"{len(printed)} accepted, 0 duplicates, 0 rejected"]
        assert ais("log.nmea") == [f"0 accepted, {len(printed)} duplicates, 0 rejected"]
        stop = base.plan_for(4 + len(printed))["trips"][0]["stops"][0]
        assert (stop["arrives"], stop["reported"]) == (at(10), True)
        with pytest.raises(InputError, match="has no AIS sentence"):
            ais("photo.jpg")
