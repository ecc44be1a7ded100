"""From events alone, the daemon finds the service level that the twin knows to be true."""

import pytest

from digital_twin.policies.fifo import FifoDispatcher
from digital_twin.scenario import load_scenario
from digital_twin.scenario.fleet import Fleet
from digital_twin.scenario.planner_view import PlannerView
from digital_twin.world import World
from digital_twin.world.dispatcher import as_event
from replanner.events.decoding import parse
from replanner.reports.live.service import service_level, tally_due
from replanner.settings import Settings
from replanner.state.fold import State
from replanner.state.situation import Situation

SCENARIO, FLEET = load_scenario(None), Fleet("multiproduct", 33)
SETTINGS = Settings(
    **{key: table for key, table in PlannerView(SCENARIO, FLEET).settings().items() if key != "twin"}
)


class Overheard(FifoDispatcher):
    def __init__(self):
        super().__init__(SCENARIO, FLEET)
        self.events = []

    def receive(self, report):
        super().receive(report)
        self.events.append(parse(as_event(report, SCENARIO.start), SETTINGS, None))


def realised(events, now):
    state = State(events)
    return service_level(tally_due(state, Situation(state, SETTINGS, now), SCENARIO.start, now)["deck"])


@pytest.mark.parametrize("seed", [0, 1])
def test_it_is_the_twins_own_figure_and_close_to_it_with_no_delivery_reported(seed):
    dispatcher = Overheard()
    world = World(SCENARIO, FLEET, dispatcher, seed)
    for days in (10, 30):
        world.advance(24 * days)
        assert realised(dispatcher.events, world.time) == world.kpis()["service_level"]
    silent = [event for event in dispatcher.events if event.type != "order.delivered"]
    assert realised(silent, world.time) == pytest.approx(world.kpis()["service_level"], abs=0.02)
