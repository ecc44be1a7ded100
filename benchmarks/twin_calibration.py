"""Fits the default scenario to the thesis's Table 3.3 and to strategy 1's service level.

Prints the values for digital_twin/scenario/thesis.toml. No other strategy is run. About 2 minutes.
"""

from statistics import fmean, geometric_mean
from typing import Any, NamedTuple

from benchmarks.svpp import markdown_table
from digital_twin.fleet import Fleet
from digital_twin.scenario import load_scenario
from digital_twin.scenario.loading import scenario_with
from digital_twin.study.case import Case, replicate

TABLE_3_3 = {
    "trip_days": 4.03,
    "wait_days": 0.46,
    "downtime_days": 2.43,
    "offshore_handling_hours": 7.18,
    "port_loading_hours": 13.25,
    "water_m3_per_visit": 258.64,
    "deck_units_per_trip": 59.09,
    "oiler_wait_days": 0.49,
    "oiler_downtime_days": 2.19,
    "oiler_offshore_handling_hours": 10.74,
    "diesel_m3_per_visit": 632.28,
}
TARGETS = TABLE_3_3 | {"service_level": 0.8359}
STRATEGY_1 = Fleet("specialist", 33, oilers=9)
SEEDS = range(1000, 1012)
"""None of them is used in a reported study."""
ROUNDS = 6


class Knob(NamedTuple):
    """Each round multiplies the value by (target / measured) to the power of `gain`."""

    section: str
    key: str
    measures: tuple[str, ...]
    gain: float


KNOBS = (
    Knob("vessels", "wait_hours", ("trip_days", "wait_days"), 1.2),
    Knob("deck", "backload_hours_per_unit", ("offshore_handling_hours",), 4),
    Knob("port", "mooring_hours", ("port_loading_hours",), 8),
    Knob("water", "reorder_point_m3", ("water_m3_per_visit",), -0.7),
    Knob("diesel", "reorder_point_m3", ("diesel_m3_per_visit",), -1),
    Knob("diesel", "offshore_hours_per_unit", ("oiler_offshore_handling_hours",), 0.7),
    Knob("oilers", "wait_hours", ("oiler_wait_days",), 1),
    Knob("deck", "longest_notice_hours", ("service_level",), 2.5),
)


def measured_under(changes: dict[str, Any]) -> dict[str, float]:
    runs = [replicate(Case(scenario_with(changes), STRATEGY_1, "fifo"), seed) for seed in SEEDS]
    return {name: fmean(run[name] or 0.0 for run in runs) for name in TARGETS}


def main() -> None:
    shipped = load_scenario().model_dump()
    fitted: dict[str, dict[str, float]] = {}
    for section, key, *_ in KNOBS:
        fitted.setdefault(section, {})[key] = shipped[section][key]
    measured = measured_under(fitted)
    for _ in range(ROUNDS):
        for section, key, measures, gain in KNOBS:
            fitted[section][key] *= (
                geometric_mean(TARGETS[name] / measured[name] for name in measures) ** gain
            )
        measured = measured_under(fitted)
    values = [(f"{s}.{key}", f"{shipped[s][key]:g}", f"{fitted[s][key]:.3g}") for s, key, *_ in KNOBS]
    print(markdown_table(("Key", "Shipped", "Fitted"), values), end="\n\n")
    fit = [(name, f"{target:g}", f"{measured[name]:.4g}") for name, target in TARGETS.items()]
    print(markdown_table(("Measure", "Thesis", "Twin, as fitted"), fit))


if __name__ == "__main__":
    main()
