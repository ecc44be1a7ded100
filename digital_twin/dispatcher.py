"""All that passes between the world and whoever plans for it."""

from datetime import datetime, timedelta
from typing import Any, NamedTuple, Protocol

from replanner.allocation import Allocation

_HOURS = ("due", "ready", "eta", "until", "opens")


class Report(NamedTuple):
    """One of the daemon's events, with its times in hours from the scenario's start."""

    number: int
    hour: float
    type: str
    data: dict[str, Any]


class Dispatcher(Protocol):
    """Learns of the world through reports alone."""

    @property
    def orders_liquids(self) -> bool:
        """If not, vessels sail with full tanks and top up whatever they find below its reorder point."""

    def hear(self, report: Report) -> None: ...

    def plan(self, now: float) -> Allocation:
        """Asked as vessels are called to their berths. Only the trips being called are acted on."""


def as_event(report: Report, start: datetime, source: str = "twin") -> dict[str, Any]:
    """The report as the daemon takes it. Ids rise, since they settle ties between equal times."""

    def time(hour: float) -> str:
        return (start + timedelta(hours=hour)).isoformat()

    data: dict[str, Any] = {
        key: time(value) if key in _HOURS else value for key, value in report.data.items()
    }
    if "wave_height_m" in data:
        data["wave_height_m"] = [[time(hour), metres] for hour, metres in data["wave_height_m"]]
    return {
        "id": f"{report.number:010}",
        "source": source,
        "type": report.type,
        "time": time(report.hour),
        "data": data,
    }
