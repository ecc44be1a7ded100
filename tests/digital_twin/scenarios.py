"""A supply base small enough to simulate quickly."""

import tomli_w

from digital_twin.scenario.loading import scenario_with

SMALL = {
    "name": "Small base",
    "port": {"berths": 2},
    "deck": {"units_per_week": 200},
    "diesel": {"used_m3_per_week": 1800},
    "water": {"used_m3_per_week": 1200, "made_m3_per_week": 500},
    "tankers": {"buoys_km": [[100, 0]], "capacity_m3": 8000},
    "policies": {"rolling_iterations": 3000},
    "installations": {
        "A": {"at_km": [150, 20]},
        "B": {"at_km": [170, 40], "deck_hours_per_unit": 0.5},
        "C": {"at_km": [120, -60]},
        "D": {"at_km": [140, -90], "working_hours": [7, 19]},
    },
    "routes": {
        "north": {"stops": ["A", "B"], "opens_hours": [3, 87]},
        "south": {"stops": ["C", "D"], "opens_hours": [45, 129]},
    },
}

NO_CHANCE = {
    "deck": {"handling_spread": 0, "backload_share": 0},
    "diesel": {"handling_spread": 0, "use_spread": 0},
    "water": {"handling_spread": 0, "use_spread": 0},
    "vessels": {"speed_spread": 0, "wait_hours": 0, "breakdown_chance": 0, "docking_days": 0},
    "waves": {"mean_m": 1, "spread": 0, "forecast_spread": 0},
}


def small_tables(**changes):
    merged = {key: SMALL.get(key, {}) | change for key, change in changes.items() if isinstance(change, dict)}
    return SMALL | changes | merged


def small(**changes):
    return scenario_with(small_tables(**changes))


def write_small(folder, **changes):
    path = folder / "small.toml"
    path.write_text(tomli_w.dumps(small_tables(**changes)), encoding="utf-8")
    return path
