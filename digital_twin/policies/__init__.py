"""The dispatchers that a study can put in charge."""

from digital_twin.choices import PolicyName
from digital_twin.dispatcher import Dispatcher
from digital_twin.fleet import Fleet
from digital_twin.policies.fifo import FifoDispatcher
from digital_twin.scenario import Scenario


def dispatcher_for(policy: str, scenario: Scenario, fleet: Fleet) -> Dispatcher:
    if policy == PolicyName.FIFO:
        return FifoDispatcher(scenario, fleet)
    from digital_twin.policies import planners

    return (planners.rolling if policy == PolicyName.ROLLING else planners.single_trip)(scenario, fleet)
