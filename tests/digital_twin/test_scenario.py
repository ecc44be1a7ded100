import math
import re
from itertools import islice
from statistics import fmean

import pytest
from pytest import approx

from digital_twin.scenario import load_scenario
from digital_twin.scenario.wave_file import read_wave_heights
from digital_twin.world.weather import wave_heights
from replanner.errors import InputError
from tests.digital_twin.scenarios import write_small

HEADER = "time (YYYY-MM-DD-HH); significant wave height (m); zero-up-crossing period (s)\n"


def test_the_default_is_the_thesis_case():
    scenario = load_scenario()
    trips_km = [
        sum(scenario.sail_hours(route)) * scenario.vessels.speed_knots * 1.852 for route in scenario.routes
    ]
    assert (len(scenario.installations), len(scenario.routes), scenario.port.berths) == (90, 23, 6)
    assert fmean(trips_km) == approx(423, abs=1)
    assert fmean(math.hypot(*own.at_km) for own in scenario.installations.values()) == approx(177, abs=1)


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("[port]\nberths = 0", "port.berths"),
        ("[port]\nbirths = 3", "port.births: unknown key"),
        ("[port]\nwindow_hours = 0.1", "deck.mean_order_units"),
        ("port = 3", "port"),
        ("[deck]\nunits_per_week = -1", "deck.units_per_week"),
        ("[deck]\nunits_per_week = nan", "deck.units_per_week"),
        ('[deck]\nunits_per_week = "2.740"', "deck.units_per_week"),
        ("[diesel]\nreorder_point_m3 = 5000", "diesel: reorder_point_m3"),
        ("[water]\nmade_m3_per_week = 20000", "water: made_m3_per_week"),
        ("[vessels]\nbreakdown_chance = 1.5", "vessels.breakdown_chance"),
        ("[vessels]\nspeed_knots = 2", "vessels.speed_knots"),
        ("[vessels]\ncapacities = []", "vessels.capacities"),
        ("[vessels]\ndocking_days = 1000", "vessels: docking_days"),
        ("[tankers]\ncapacity_m3 = 10", "tankers.capacity_m3"),
        ('[waves]\nfile = "absent.txt"', "waves.file"),
        ("[waves]\nsea_states = [{up_to_m = 3}, {up_to_m = 2}]", "waves.sea_states: must be in rising order"),
        ("[waves]\nsea_states = [{up_to_m = 3}]", "waves: sea_states"),
        ('[planning]\nmethod = "magic"', "planning.method"),
        ("[planning]\nspeed_knots = 9", "planning.speed_knots"),
        ("[twin]\nreplications = -1", "twin.replications"),
        ('[routes.R]\nstops = ["nowhere"]\nopens_hours = [1]', "routes.R.stops"),
        ('[routes.R]\nstops = ["U01"]\nopens_hours = [200]', "routes.R.opens_hours"),
        ('[routes.R]\nstops = ["U01"]\nopens_hours = [1]', "installations.U02"),
        ("start = 2027-01-04T00:00:00", "start"),
        ("start = 9999-12-01T00:00:00Z", "start"),
        ("measured_waves_m = [1.0]", "measured_waves_m"),
        ("[port\n", "line 1"),
    ],
)
def test_a_scenario_that_makes_no_sense_is_refused_with_the_key_named(tmp_path, text, key):
    (path := tmp_path / "base.toml").write_text(text)
    with pytest.raises(InputError, match=rf"base\.toml: .*{re.escape(key)}"):
        load_scenario(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_changes_only_the_keys_it_has(tmp_path, encoding):
    (path := tmp_path / "base.toml").write_bytes(
        'name = "Macaé"\r\n[port]\r\nberths = 4\r\n'.encode(encoding)
    )
    scenario = load_scenario(path)
    assert (scenario.name, scenario.port.berths, scenario.port.window_hours) == ("Macaé", 4, 14)


def test_the_seasonal_model_has_its_mean_and_its_season():
    heights = list(islice(wave_heights(load_scenario(), seed=0), 4 * 8766))
    by_month = [fmean(h for n, h in enumerate(heights) if n % 8766 // 731 == month) for month in (0, 6)]
    assert fmean(heights) == approx(2.0, rel=0.05)
    assert by_month[0] < 1.9 < 2.1 < by_month[1]


def test_short_gaps_are_bridged_and_long_ones_filled_by_the_model(tmp_path):
    lines = [
        "1998-01-01-00; 1.0; 6",
        "1998-01-01-01; 99.00; 6",
        "1998-01-01-04; 3.0; 6",
        "1998-01-04-00; 9.0; 6",
    ]
    (tmp_path / "buoy.txt").write_text(HEADER + "\n".join(lines))
    scenario = load_scenario(write_small(tmp_path, waves={"file": "buoy.txt"}))
    heights = list(islice(wave_heights(scenario, seed=0), 75))
    assert heights[:5] == [1.0, 1.5, 2.0, 2.5, 3.0]
    assert heights[5:72] == list(islice(wave_heights(load_scenario(), seed=0), 5, 72))
    assert heights[72:] == [9.0, 1.0, 1.5]


@pytest.mark.parametrize(
    "text",
    [
        "1998-01-01-00; 1,5\n1998-01-01-01; 2,5",
        "Buoy A\n\ntime,period,Hs\n1998-01-01T01:00Z,7,2.5\n1998-01-01T00:00Z,6,1.5\n",
        'time\theight\r\n"1998-01-01 00:00"\t1.5\r\n\r\n1997-12-31T22:00-03:00\t2.5',
        "Altura (m);Data\n1,5;31/01/1998 23:00\n2,5;01/02/1998 00:00",
        "time;Hs\n46036,0;1,5\n46036,0416667;2,5",
    ],
)
def test_wave_files_are_read_as_people_save_them(tmp_path, text):
    (path := tmp_path / "waves.csv").write_text(text)
    assert read_wave_heights(path) == (1.5, 2.5)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("", "no line with a time"),
        (HEADER + "01/02/1998 00:00; 1.0; 6", "line 2: .* 1 February or 2 January: write the year first"),
        (HEADER + "1998-01-01-00; -1; 6", "line 2: '-1' is not a wave height"),
        (HEADER + "1998-01-01-00; 1; 6\n1998-01-01-00; 2; 6", "line 3: .* another height"),
        ("time,height\n1998-01-01-00,1,5", "line 2: 3 cells"),
    ],
)
def test_a_bad_wave_file_is_refused_with_its_line(tmp_path, text, fault):
    (path := tmp_path / "waves.csv").write_text(text)
    with pytest.raises(InputError, match=fault):
        read_wave_heights(path)
