"""Results as rows of text, for the page and for the terminal."""

from collections.abc import Mapping, Sequence

from digital_twin.simulation.intervals import Interval
from digital_twin.study.result import CaseResult
from digital_twin.study.sizing import Sizing
from digital_twin.world.kpis import RESULT_KPIS, KpiFormat

Cell = tuple[str, str]
"""A mean and its interval."""
SIZING_KPIS = {name: RESULT_KPIS[name] for name in ("service_level", "diesel_stockouts", "water_stockouts")}


def kpi_rows(results: Sequence[CaseResult], kpis: Mapping[str, KpiFormat]) -> list[tuple[str, list[Cell]]]:
    """A row for each measure that any of the outcomes has, and in it a cell for each outcome."""
    return [
        (kpi.label, [cell(result.kpis.get(name), kpi) for result in results])
        for name, kpi in kpis.items()
        if any(name in result.kpis for result in results)
    ]


def cell(bounds: Interval | None, kpi: KpiFormat) -> Cell:
    if bounds is None:
        return "-", ""
    mean, low, high = ("" if value is None else format(value, kpi.number_format) for value in bounds)
    return mean, "" if low == high else f"{low} to {high}"


def method_sentence(result: CaseResult) -> str:
    """A sentence on how many replications were run, and for how long."""
    case, count = result.case, len(result.replications)
    period = f"{case.days:g} days after {case.warmup_days:g} of warm-up"
    if count == 1:
        return f"One replication of {period}, which gives no intervals."
    return f"Means of {count} replications of {period}, with 95% intervals."


def verdict_sentence(sizing: Sizing) -> str:
    """A sentence on which fleet holds the target."""
    largest, target = sizing.by_vessels[-1].case, f"{100 * sizing.target:g}% service"
    if sizing.smallest is None:
        levels = (level for each in sizing.by_vessels for level in each.sample("service_level"))
        near = any(level >= sizing.target for level in levels)
        hint = " Some replications do: more of them would narrow the intervals." if near else ""
        return f"{largest.strategy}: no fleet of up to {largest.fleet.size} holds {target}.{hint}"
    return f"{largest.strategy}: the smallest fleet that holds {target} is {sizing.smallest.case.fleet.size}."
