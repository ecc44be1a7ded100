"""How many vessels a scenario keeps busy on average: where the search for a fleet starts."""

import math
from statistics import fmean

from digital_twin.briefing import Briefing
from digital_twin.fleet import Fleet
from digital_twin.scenario import Scenario
from digital_twin.scenario.sections import WEEK_HOURS, Ships


def busy_vessels(scenario: Scenario, fleet: Fleet) -> float:
    briefing, deck = Briefing(scenario, fleet), scenario.deck
    hours = deck.units_per_week * (
        deck.port_hours_per_unit + briefing.products["deck"].offshore_hours_per_unit
    )
    for liquid in map(scenario.liquids.__getitem__, fleet.port_liquids):
        hours += liquid.needed_m3_per_week * liquid.offshore_hours_per_unit
    for name, route in scenario.routes.items():
        hours += len(route.opens_hours) * (
            sum(briefing.routes[name].sail_hours) + _repair_hours(scenario.vessels)
        )
    return hours / WEEK_HOURS


def busy_oilers(scenario: Scenario) -> float:
    diesel, oilers = scenario.diesel, scenario.oilers
    visits = diesel.needed_m3_per_week / (diesel.tank_m3 - diesel.reorder_point_m3)
    places = [installation.at_km for installation in scenario.installations.values()]
    sail_hours = oilers.sail_hours(fmean(math.dist(one, other) for one in places for other in places))
    pumping = diesel.needed_m3_per_week * (diesel.offshore_hours_per_unit + scenario.tankers.hours_per_m3)
    return (pumping + visits * (sail_hours + oilers.wait_hours + _repair_hours(oilers))) / WEEK_HOURS


def _repair_hours(ships: Ships) -> float:
    return 24 * ships.breakdown_chance * ships.downtime_days
