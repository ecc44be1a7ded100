"""Results as rows of text, for the page and for the terminal."""

from collections.abc import Mapping, Sequence

from digital_twin.intervals import Interval
from digital_twin.study.outcome import Outcome
from digital_twin.study.sizing import Sizing
from digital_twin.world.kpis import RESULTS, Measure

Cell = tuple[str, str]
"""A mean and its interval."""
SIZING_MEASURES = {name: RESULTS[name] for name in ("service_level", "diesel_stockouts", "water_stockouts")}


def rows(outcomes: Sequence[Outcome], measures: Mapping[str, Measure]) -> list[tuple[str, list[Cell]]]:
    """A row for each measure that any of the outcomes has, and in it a cell for each outcome."""
    return [
        (measure.label, [cell(outcome.kpis.get(name), measure) for outcome in outcomes])
        for name, measure in measures.items()
        if any(name in outcome.kpis for outcome in outcomes)
    ]


def cell(bounds: Interval | None, measure: Measure) -> Cell:
    if bounds is None:
        return "-", ""
    style = measure.style
    certain = bounds.low is None or f"{bounds.low:{style}}" == f"{bounds.high:{style}}"
    return f"{bounds.mean:{style}}", "" if certain else f"{bounds.low:{style}} to {bounds.high:{style}}"


def method(outcome: Outcome) -> str:
    case, count = outcome.case, len(outcome.replications)
    period = f"{case.days:g} days after {case.warmup_days:g} of warm-up"
    if count == 1:
        return f"One replication of {period}, which gives no intervals."
    return f"Means of {count} replications of {period}, with 95% intervals."


def verdict(sizing: Sizing) -> str:
    largest, target = sizing.by_vessels[-1].case, f"{100 * sizing.target:g}% service"
    if sizing.smallest is None:
        near = any(
            level >= sizing.target for each in sizing.by_vessels for level in each.sample("service_level")
        )
        hint = " Some replications do: more of them would narrow the intervals." if near else ""
        return f"{largest.strategy}: no fleet of up to {largest.fleet.size} holds {target}.{hint}"
    return f"{largest.strategy}: the smallest fleet that holds {target} is {sizing.smallest.case.fleet.size}."
