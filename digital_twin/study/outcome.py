"""What the replications of one case show."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from digital_twin.intervals import Interval, interval
from digital_twin.study.case import Case
from digital_twin.world.kpis import MEASURES, Kpis


@dataclass(frozen=True)
class Outcome:
    case: Case
    replications: dict[int, Kpis]
    """By seed, rising."""

    @cached_property
    def kpis(self) -> dict[str, Interval]:
        """Those that any replication could measure. No bound lies outside what is possible."""
        samples = {name: self.sample(name) for name in MEASURES}
        return {
            name: interval(sample).within(0.0, MEASURES[name].most)
            for name, sample in samples.items()
            if sample
        }

    def sample(self, measure: str) -> list[float]:
        return [value for kpis in self.replications.values() if (value := kpis.get(measure)) is not None]

    def gain_over(self, other: "Outcome", measure: str) -> Interval:
        """The difference seed by seed, which takes out the luck that both have met."""
        pairs = (
            (kpis[measure], other.replications[seed][measure])
            for seed, kpis in self.replications.items()
            if seed in other.replications
        )
        return interval([mine - theirs for mine, theirs in pairs if mine is not None and theirs is not None])

    def document(self) -> dict[str, Any]:
        case = self.case
        return {
            "scenario": case.scenario.name,
            "fleet": str(case.fleet.kind),
            "policy": str(case.policy),
            "vessels": case.fleet.vessels,
            "oilers": case.fleet.oilers,
            "days": case.days,
            "warmup_days": case.warmup_days,
            "replications": len(self.replications),
            "seed": min(self.replications),
            "kpis": {name: bounds._asdict() for name, bounds in self.kpis.items()},
        }
