"""A case to simulate (a scenario, a fleet and a policy), and one replication of it."""

from dataclasses import dataclass

from digital_twin.choices import PolicyName
from digital_twin.policies import dispatcher_for
from digital_twin.scenario import Scenario
from digital_twin.scenario.fleet import Fleet
from digital_twin.world import World
from digital_twin.world.kpis import Kpis
from digital_twin.world.recorder import Recorder
from replanner.errors import InputError

MAX_DAYS = 36_500


@dataclass(frozen=True)
class Case:
    scenario: Scenario
    fleet: Fleet
    policy: str
    days: float = 180
    warmup_days: float = 90

    def __post_init__(self) -> None:
        if self.policy not in tuple(PolicyName):
            raise InputError(f"unknown policy {self.policy!r}: choose from {', '.join(PolicyName)}")
        if not 0 < self.days <= MAX_DAYS:
            raise InputError(f"days must be above 0 and at most {MAX_DAYS:,}, not {self.days:g}")
        if not 0 <= self.warmup_days <= MAX_DAYS:
            raise InputError(f"warm-up days must be from 0 to {MAX_DAYS:,}, not {self.warmup_days:g}")

    @property
    def strategy(self) -> str:
        return f"{self.fleet.kind}, {self.policy}"

    @property
    def label(self) -> str:
        return f"{self.strategy}, {self.fleet.size}"


def replicate(case: Case, seed: int) -> Kpis:
    """Run one replication. The same case and seed give the same KPIs on any worker."""
    recorder = Recorder(24 * case.warmup_days, 24 * (case.warmup_days + case.days))
    dispatcher = dispatcher_for(case.policy, case.scenario, case.fleet)
    world = World(case.scenario, case.fleet, dispatcher, seed, recorder)
    world.advance(recorder.end_hour)
    return world.kpis()
