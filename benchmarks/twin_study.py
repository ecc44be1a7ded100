"""The studies of docs/research/twin-study.md. Their results depend on the seeds, and not on the machine."""

import argparse
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from benchmarks.svpp import markdown_table
from digital_twin.report.text import cell
from digital_twin.scenario import load_scenario
from digital_twin.scenario.fleet import Fleet
from digital_twin.scenario.loading import scenario_with
from digital_twin.simulation.intervals import Interval
from digital_twin.study.case import Case
from digital_twin.study.executors import executor_for
from digital_twin.study.replication_cache import ReplicationCache
from digital_twin.study.result import CaseResult
from digital_twin.study.runner import Study
from digital_twin.world.kpis import KPIS
from tests.support.thesis_figures import STRATEGY_1, TABLE_3_3

MULTIPRODUCT = Fleet("multiproduct", 33)
STRATEGIES = (
    (STRATEGY_1, "fifo", (0.8359, 4.45, 39_255)),
    (STRATEGY_1, "single-trip", (0.8912, 4.15, 39_338)),
    (MULTIPRODUCT, "fifo", (0.8130, 4.56, 33_197)),
    (MULTIPRODUCT, "single-trip", (0.8740, 4.25, 33_158)),
)
"""Each fleet and policy, with the thesis's service level, lead time and fuel (Table 3.9)."""
COMPARED = (
    "service_level",
    "lead_time_days",
    "lead_time_p99_days",
    "longest_wait_days",
    "diesel_stockouts",
    "water_stockouts",
    "cancelled_trip_share",
    "plan_changes_per_day",
)
Run = Callable[[Case], CaseResult]


def calibration(run: Run) -> str:
    kpis = run(Case(load_scenario(), STRATEGY_1, "fifo")).kpis
    rows = [
        (
            KPIS[name].label,
            f"{thesis:g}",
            _shown(kpis[name], name),
            f"{kpis[name].mean / thesis - 1:+.1%}",
        )
        for name, thesis in TABLE_3_3.items()
    ]
    return markdown_table(("Mean", "Thesis", "Twin", "Off by"), rows)


def strategies(run: Run) -> str:
    rows = []
    for number, (fleet, policy, thesis) in enumerate(STRATEGIES, 1):
        result = run(Case(load_scenario(), fleet, policy))
        row = [f"{number} {result.case.strategy}", str(len(result.replications))]
        for name, published in zip(("service_level", "lead_time_days", "fuel_m3"), thesis, strict=True):
            row += [_shown(result.kpis[name], name), f"{published:{KPIS[name].number_format}}"]
        rows.append(row)
    figures = ("Service level", "Thesis", "Lead time, days", "Thesis", "Fuel, m³", "Thesis")
    return markdown_table(("Strategy", "Runs", *figures), rows)


def rolling(run: Run) -> str:
    case = Case(load_scenario(), MULTIPRODUCT, "rolling")
    return _compared(("`single-trip`", "`rolling`"), run(replace(case, policy="single-trip")), run(case))


def validation(run: Run) -> str:
    cases = (Case(scenario_with({"twin": {"replications": n}}), MULTIPRODUCT, "rolling") for n in (0, 20))
    return _compared(("Not validated", "20 replays"), *map(run, cases))


def _compared(titles: Iterable[str], first: CaseResult, second: CaseResult) -> str:
    rows = [
        (
            KPIS[name].label,
            *(
                _shown(bounds, name)
                for bounds in (first.kpis[name], second.kpis[name], second.gain_over(first, name))
            ),
        )
        for name in COMPARED
    ]
    return markdown_table(("", *titles, "Difference, seed by seed"), rows)


def _shown(bounds: Interval, measure: str) -> str:
    mean, ends = cell(bounds, KPIS[measure])
    return f"{mean} ({ends})" if ends else mean


def main() -> None:
    tables = {table.__name__: table for table in (calibration, strategies, rolling, validation)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", choices=tables, default="calibration")
    parser.add_argument("--replications", type=int, default=5, help="of a planning policy; fifo gets 30")
    parser.add_argument("--keep", type=Path, help="a folder of replications to reuse and add to")
    arguments = parser.parse_args()
    cache = ReplicationCache(arguments.keep)
    with executor_for() as executor:

        def run(case: Case) -> CaseResult:
            seeds = range(30 if case.policy == "fifo" else arguments.replications)
            return Study(seeds, executor, cache).run(case)

        print(tables[arguments.table](run))
    cache.finish()


if __name__ == "__main__":
    main()
