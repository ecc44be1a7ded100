"""The interface between the simulated world and the dispatcher that plans for it."""

from datetime import datetime, timedelta
from typing import Any, NamedTuple, Protocol

from replanner.model import Allocation

_TIME_KEYS = ("due", "ready", "eta", "until", "opens")


class WorldReport(NamedTuple):
    """One of the daemon's events, with its times in hours from the scenario's start."""

    number: int
    hour: float
    type: str
    data: dict[str, Any]


class Dispatcher(Protocol):
    """A dispatch policy. It knows only the events that the world sends it."""

    @property
    def orders_liquids(self) -> bool:
        """Whether liquids are delivered to order.

        If not, vessels sail with full tanks and top up any tank that they find below its reorder point.
        """

    def receive(self, report: WorldReport) -> None: ...

    def plan(self, now: float) -> Allocation:
        """The plan at hour `now`, when vessels are called to their berths. Only those trips are acted on."""


def as_event(report: WorldReport, start: datetime, source: str = "twin") -> dict[str, Any]:
    """The report as the daemon's JSON event. Ids rise, since they break ties between equal times."""

    def time(hour: float) -> str:
        return (start + timedelta(hours=hour)).isoformat()

    data: dict[str, Any] = {
        key: time(value) if key in _TIME_KEYS else value for key, value in report.data.items()
    }
    if "wave_height_m" in data:
        data["wave_height_m"] = [[time(hour), metres] for hour, metres in data["wave_height_m"]]
    envelope = {"id": f"{report.number:010}", "source": source, "type": report.type}
    return {**envelope, "time": time(report.hour), "data": data}
