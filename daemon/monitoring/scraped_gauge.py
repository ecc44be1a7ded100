"""A gauge that is read from its source at each scrape, so it is never stale and needs no restoring."""

import inspect
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Generic, TypeVar

from prometheus_client.core import GaugeMetricFamily

_Source = TypeVar("_Source")

LabelValues = Mapping[str, Iterable[str]]


@dataclass(frozen=True)
class Gauge(Generic[_Source]):
    name: str
    meaning: str
    read: Callable[..., float | None]
    """Takes the source, then a value for each label: its parameters name them. None means unknown."""

    def of(self, source: _Source | None, label_values: LabelValues) -> GaugeMetricFamily:
        """Every series is always there. An unknown value is NaN: as 0 it would be averaged and alerted on."""
        _source, *labels = inspect.signature(self.read).parameters
        family = GaugeMetricFamily(f"psvplan_{self.name}", self.meaning, labels=labels)
        for values in product(*(label_values[label] for label in labels)):
            value = None if source is None else self.read(source, *values)
            family.add_metric(values, math.nan if value is None else value)
        return family


def share(part: float, whole: float) -> float | None:
    return part / whole if whole else None
