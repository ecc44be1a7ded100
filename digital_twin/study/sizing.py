"""The smallest fleet that holds a service level, and the fewest oilers that add no stock-outs."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any

from digital_twin.choices import FleetKind
from digital_twin.scenario import Scenario
from digital_twin.scenario.fleet import Fleet
from digital_twin.scenario.planner_view import PlannerView
from digital_twin.scenario.sections import WEEK_HOURS, ShipSection
from digital_twin.study.case import Case
from digital_twin.study.result import CaseResult

AMPLE_FACTOR = 2
"""A fleet of this many times the mean workload is taken to be more than enough."""


@dataclass(frozen=True)
class Sizing:
    """The result of a search for the smallest fleet."""

    target: float
    smallest: CaseResult | None
    """None if no fleet within the limits holds the target."""
    by_vessels: list[CaseResult]
    """The results for each number of vessels tried, smallest first."""
    by_oilers: list[CaseResult]

    @property
    def best(self) -> CaseResult:
        """The smallest fleet that holds the target, or else the largest that was tried."""
        return self.smallest or self.by_vessels[-1]

    @property
    def tried(self) -> list[CaseResult]:
        return list({result.case.fleet: result for result in (*self.by_oilers, *self.by_vessels)}.values())

    def document(self) -> dict[str, Any]:
        nothing = {} if self.smallest else {"vessels": None, "kpis": None}
        tried = [result.document() for result in self.tried]
        return {"target": self.target, **self.best.document(), **nothing, "tried": tried}


def meets_target(result: CaseResult, target: float) -> bool:
    """Whether the lower end of the service level's 95% interval reaches the target: the thesis's rule."""
    service = result.kpis.get("service_level")
    return service is not None and service.low is not None and service.low >= target


def size_fleet(
    case: Case,
    run: Callable[[Case], CaseResult],
    target: float,
    *,
    size_oilers: bool = True,
    fewest: int = 1,
    most: int | None = None,
) -> Sizing:
    """Vary the fleet of `case`: first a specialist fleet's oilers, then the vessels that load in port."""
    kind, oilers = case.fleet.kind, case.fleet.oilers
    workload = math.ceil(_busy_vessels(case.scenario, case.fleet))
    most = max(fewest, AMPLE_FACTOR * workload + 1) if most is None else most
    guess = min(max(workload, fewest), most)
    tried: dict[Fleet, CaseResult] = {}

    def result(vessels: int, oilers: int) -> CaseResult:
        fleet = Fleet(kind, vessels, oilers)
        if fleet not in tried:
            tried[fleet] = run(replace(case, fleet=fleet))
        return tried[fleet]

    if kind == FleetKind.SPECIALIST and size_oilers:
        oilers = _fewest_oilers(lambda count: result(guess, count), math.ceil(_busy_oilers(case.scenario)))
    by_oilers = sorted(tried.values(), key=lambda result: result.case.fleet.oilers)
    vessels = smallest_sufficient(
        lambda count: meets_target(result(count, oilers), target), guess, fewest, most
    )
    sizes = sorted(fleet.vessels for fleet in tried if fleet.oilers == oilers)
    smallest = None if vessels is None else result(vessels, oilers)
    return Sizing(target, smallest, [result(size, oilers) for size in sizes], by_oilers)


def _fewest_oilers(result: Callable[[int], CaseResult], workload: int) -> int:
    ample = AMPLE_FACTOR * workload + 1
    unavoidable = result(ample).kpis["diesel_stockouts"].mean
    fewest = smallest_sufficient(
        lambda count: result(count).kpis["diesel_stockouts"].mean <= unavoidable, workload, 0, ample
    )
    return ample if fewest is None else fewest


def smallest_sufficient(suffices: Callable[[int], bool], guess: int, fewest: int, most: int) -> int | None:
    """The smallest count that `suffices`, if any.

    It steps away from `guess` in doubling strides, then bisects. A larger count is assumed never to be worse.
    """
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


def _busy_vessels(scenario: Scenario, fleet: Fleet) -> float:
    """How many vessels the scenario keeps busy on average: where the search for a fleet starts."""
    planner_view, deck = PlannerView(scenario, fleet), scenario.deck
    deck_hours_per_unit = deck.port_hours_per_unit + planner_view.products["deck"].offshore_hours_per_unit
    hours = deck.units_per_week * deck_hours_per_unit
    for liquid in map(scenario.liquids.__getitem__, fleet.port_liquids):
        hours += liquid.needed_m3_per_week * liquid.offshore_hours_per_unit
    for name, route in scenario.routes.items():
        trip_hours = sum(planner_view.routes[name].sail_hours) + _repair_hours(scenario.vessels)
        hours += len(route.opens_hours) * trip_hours
    return hours / WEEK_HOURS


def _busy_oilers(scenario: Scenario) -> float:
    diesel, oilers = scenario.diesel, scenario.oilers
    visits = diesel.needed_m3_per_week / (diesel.tank_m3 - diesel.reorder_point_m3)
    places = [installation.at_km for installation in scenario.installations.values()]
    sail_hours = oilers.sail_hours(fmean(math.dist(one, other) for one in places for other in places))
    pumping = diesel.needed_m3_per_week * (diesel.offshore_hours_per_unit + scenario.tankers.hours_per_m3)
    return (pumping + visits * (sail_hours + oilers.wait_hours + _repair_hours(oilers))) / WEEK_HOURS


def _repair_hours(ships: ShipSection) -> float:
    return 24 * ships.breakdown_chance * ships.downtime_days
