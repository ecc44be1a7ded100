"""The results of one case, over all its replications."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from digital_twin.simulation.intervals import Interval, interval
from digital_twin.study.case import Case
from digital_twin.world.kpis import KPIS, Kpis


@dataclass(frozen=True)
class CaseResult:
    case: Case
    replications: dict[int, Kpis]
    """The KPIs of each seed, in rising order of seed."""

    @cached_property
    def kpis(self) -> dict[str, Interval]:
        """The interval of each KPI that any replication measured, clipped to the KPI's possible range."""
        samples = {name: sample for name in KPIS if (sample := self.sample(name))}
        return {name: interval(sample).within(0.0, KPIS[name].maximum) for name, sample in samples.items()}

    def sample(self, measure: str) -> list[float]:
        return [value for kpis in self.replications.values() if (value := kpis.get(measure)) is not None]

    def gain_over(self, other: "CaseResult", measure: str) -> Interval:
        """The difference from `other`, paired by seed so that the randomness which they share cancels out."""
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
