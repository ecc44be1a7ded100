"""One question for the twin, and one replication of it."""

from dataclasses import dataclass

from digital_twin.choices import PolicyName
from digital_twin.fleet import Fleet
from digital_twin.policies import dispatcher_for
from digital_twin.scenario import Scenario
from digital_twin.world import World
from digital_twin.world.kpis import Kpis
from digital_twin.world.ledger import Ledger
from replanner.errors import InputError

MOST_DAYS = 36_500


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
        if not 0 < self.days <= MOST_DAYS:
            raise InputError(f"days must be above 0 and at most {MOST_DAYS:,}, not {self.days:g}")
        if not 0 <= self.warmup_days <= MOST_DAYS:
            raise InputError(f"warm-up days must be from 0 to {MOST_DAYS:,}, not {self.warmup_days:g}")

    @property
    def strategy(self) -> str:
        return f"{self.fleet.kind}, {self.policy}"

    @property
    def label(self) -> str:
        return f"{self.strategy}, {self.fleet.size}"


def replicate(case: Case, seed: int) -> Kpis:
    """The seed alone decides the result, on any worker."""
    ledger = Ledger(24 * case.warmup_days, 24 * (case.warmup_days + case.days))
    world = World(
        case.scenario, case.fleet, dispatcher_for(case.policy, case.scenario, case.fleet), seed, ledger
    )
    world.advance(ledger.closes)
    return world.kpis()
