"""The smallest fleet that holds a service level, and the fewest oilers that add no stock-outs."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from digital_twin.choices import FleetKind
from digital_twin.fleet import Fleet
from digital_twin.study.case import Case
from digital_twin.study.outcome import Outcome
from digital_twin.study.workload import busy_oilers, busy_vessels

AMPLE = 2
"""A fleet this many times the workload never keeps a call waiting for long."""


@dataclass(frozen=True)
class Sizing:
    target: float
    smallest: Outcome | None
    """None if no fleet within the limits holds the target."""
    by_vessels: list[Outcome]
    """All that were tried, smallest first."""
    by_oilers: list[Outcome]

    @property
    def tried(self) -> list[Outcome]:
        return list({outcome.case.fleet: outcome for outcome in (*self.by_oilers, *self.by_vessels)}.values())

    def document(self) -> dict[str, Any]:
        best = self.smallest or self.by_vessels[-1]
        nothing = {} if self.smallest else {"vessels": None, "kpis": None}
        tried = [outcome.document() for outcome in self.tried]
        return {"target": self.target, **best.document(), **nothing, "tried": tried}


def holds(outcome: Outcome, target: float) -> bool:
    """The thesis's rule: the lower end of the 95% interval reaches the target."""
    service = outcome.kpis.get("service_level")
    return service is not None and service.low is not None and service.low >= target


def size_fleet(
    case: Case,
    run: Callable[[Case], Outcome],
    target: float,
    *,
    size_oilers: bool = True,
    fewest: int = 1,
    most: int | None = None,
) -> Sizing:
    """Vary the fleet of `case`: first a specialist fleet's oilers, then the vessels that load in port."""
    kind, oilers = case.fleet.kind, case.fleet.oilers
    workload = math.ceil(busy_vessels(case.scenario, case.fleet))
    most = max(fewest, AMPLE * workload + 1) if most is None else most
    guess = min(max(workload, fewest), most)
    tried: dict[Fleet, Outcome] = {}

    def outcome(vessels: int, oilers: int) -> Outcome:
        fleet = Fleet(kind, vessels, oilers)
        if fleet not in tried:
            tried[fleet] = run(replace(case, fleet=fleet))
        return tried[fleet]

    if kind == FleetKind.SPECIALIST and size_oilers:
        oilers = _fewest_oilers(lambda count: outcome(guess, count), math.ceil(busy_oilers(case.scenario)))
    by_oilers = sorted(tried.values(), key=lambda outcome: outcome.case.fleet.oilers)
    vessels = least_that(lambda count: holds(outcome(count, oilers), target), guess, fewest, most)
    sizes = sorted(fleet.vessels for fleet in tried if fleet.oilers == oilers)
    smallest = None if vessels is None else outcome(vessels, oilers)
    return Sizing(target, smallest, [outcome(size, oilers) for size in sizes], by_oilers)


def _fewest_oilers(outcome: Callable[[int], Outcome], workload: int) -> int:
    ample = AMPLE * workload + 1
    unavoidable = outcome(ample).kpis["diesel_stockouts"].mean
    fewest = least_that(
        lambda count: outcome(count).kpis["diesel_stockouts"].mean <= unavoidable, workload, 0, ample
    )
    return ample if fewest is None else fewest


def least_that(suffices: Callable[[int], bool], guess: int, fewest: int, most: int) -> int | None:
    """Step away from `guess` in growing strides, then bisect. More is taken never to be worse."""
    too_few, enough, stride, count = fewest - 1, most + 1, 1, guess
    while enough - too_few > 1:
        if suffices(count):
            enough = count
        else:
            too_few = count
        if enough > most:
            count = min(too_few + stride, most)
        elif too_few < fewest:
            count = max(enough - stride, fewest)
        else:
            count = (too_few + enough) // 2
        stride *= 2
    return enough if enough <= most else None
