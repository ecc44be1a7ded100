"""Fits the default scenario to the thesis's Table 3.3 and to strategy 1's service level.

Prints the values for digital_twin/scenario/thesis.toml. No other strategy is run. About 2 minutes.
"""

from statistics import fmean, geometric_mean
from typing import Any, NamedTuple

from benchmarks.svpp import markdown_table
from digital_twin.scenario import load_scenario
from digital_twin.scenario.loading import scenario_with
from digital_twin.study.case import Case, replicate
from tests.support.thesis_figures import STRATEGY_1, TABLE_3_3

TARGETS = TABLE_3_3 | {"service_level": 0.8359}
SEEDS = range(1000, 1012)
"""The seeds to fit with. None of them is used in a reported study."""
ROUNDS = 6


class FittedKey(NamedTuple):
    """A scenario key to fit. Each round multiplies it by (target / measured) to the power of `gain`."""

    section: str
    key: str
    measures: tuple[str, ...]
    gain: float


FITTED_KEYS = (
    FittedKey("vessels", "wait_hours", ("trip_days", "wait_days"), 1.2),
    FittedKey("deck", "backload_hours_per_unit", ("offshore_handling_hours",), 4),
    FittedKey("port", "mooring_hours", ("port_loading_hours",), 8),
    FittedKey("water", "reorder_point_m3", ("water_m3_per_visit",), -0.7),
    FittedKey("diesel", "reorder_point_m3", ("diesel_m3_per_visit",), -1),
    FittedKey("diesel", "offshore_hours_per_unit", ("oiler_offshore_handling_hours",), 0.7),
    FittedKey("oilers", "wait_hours", ("oiler_wait_days",), 1),
    FittedKey("deck", "longest_notice_hours", ("service_level",), 2.5),
)


def measured_under(changes: dict[str, Any]) -> dict[str, float]:
    runs = [replicate(Case(scenario_with(changes), STRATEGY_1, "fifo"), seed) for seed in SEEDS]
    return {name: fmean(run[name] or 0.0 for run in runs) for name in TARGETS}


def main() -> None:
    shipped = load_scenario().model_dump()
    fitted: dict[str, dict[str, float]] = {}
    for section, key, *_ in FITTED_KEYS:
        fitted.setdefault(section, {})[key] = shipped[section][key]
    measured = measured_under(fitted)
    for _ in range(ROUNDS):
        for section, key, measures, gain in FITTED_KEYS:
            fitted[section][key] *= (
                geometric_mean(TARGETS[name] / measured[name] for name in measures) ** gain
            )
        measured = measured_under(fitted)
    values = [(f"{s}.{key}", f"{shipped[s][key]:g}", f"{fitted[s][key]:.3g}") for s, key, *_ in FITTED_KEYS]
    print(markdown_table(("Key", "Shipped", "Fitted"), values), end="\n\n")
    fit = [(name, f"{target:g}", f"{measured[name]:.4g}") for name, target in TARGETS.items()]
    print(markdown_table(("Measure", "Thesis", "Twin, as fitted"), fit))


if __name__ == "__main__":
    main()
