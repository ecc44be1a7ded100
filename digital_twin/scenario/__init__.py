"""A scenario: the supply base to simulate and its random variation, read from TOML."""

from digital_twin.scenario.loading import load_scenario
from digital_twin.scenario.model import Scenario

__all__ = ["Scenario", "load_scenario"]
