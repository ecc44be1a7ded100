"""The dispatch policies that a study can compare."""

from digital_twin.choices import PolicyName
from digital_twin.policies.fifo import FifoDispatcher
from digital_twin.scenario import Scenario
from digital_twin.scenario.fleet import Fleet
from digital_twin.world.dispatcher import Dispatcher


def dispatcher_for(policy: str, scenario: Scenario, fleet: Fleet) -> Dispatcher:
    if policy == PolicyName.FIFO:
        return FifoDispatcher(scenario, fleet)
    from digital_twin.policies import planners

    return (planners.rolling if policy == PolicyName.ROLLING else planners.single_trip)(scenario, fleet)
