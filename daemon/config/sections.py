"""The daemon's whole configuration: the planner's sections, and its own smaller ones."""

from typing import Annotated, Literal

from pydantic import ConfigDict, Field, field_validator

from daemon.config.http import HttpSettings
from daemon.config.kafka import KafkaSettings
from daemon.config.planning import PlanningSettings
from daemon.config.store import StoreSettings
from digital_twin.validation.settings import TwinSettings
from replanner import settings
from replanner.settings import Number, Section, TimeZone
from replanner.tables.conventions import Conventions, DateOrder, DecimalMark, RepeatedHour

_RowCount = Annotated[int, Field(ge=1, le=10**9)]


class HistorySettings(Section):
    """How much of the past the store keeps."""

    retention: bool = True
    """Whether old rows are removed from the store at all."""
    retention_days: Annotated[Number, Field(ge=1, le=36_500)] = 90.0
    """How long the store keeps the events that the state in memory has forgotten."""
    max_rejections: _RowCount = 100_000
    max_unsent_plans: _RowCount = 100
    snapshot_every_events: _RowCount = 20_000


_Count = Annotated[int, Field(ge=1)]


class LimitSettings(Section):
    """The sizes and counts beyond which the daemon refuses input."""

    body_mib: _Count = 64
    batch_events: _Count = 200_000
    """The most events in one HTTP request."""
    open_orders: _Count = 200_000
    waiting_events: _Count = 200_000
    vessels: _Count = 10_000
    trips: _Count = 50_000
    what_ifs: _Count = 8
    """The most what-if requests at one time."""
    what_if_events: _Count = 10_000
    streams: _Count = 200


class TableSettings(Section):
    timezone: TimeZone | None = None
    dates: DateOrder | None = None
    decimal: DecimalMark | None = None
    repeated_hour: RepeatedHour | None = None
    encoding: str | None = None

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            b"text".decode("ascii" if name is None else name, errors="ignore")
        except (LookupError, ValueError):
            raise ValueError(f"{name!r} is not an encoding such as windows-1251") from None
        return name

    @property
    def conventions(self) -> Conventions:
        return Conventions(**dict(self))


class LogSettings(Section):
    level: Literal["debug", "info", "warning", "error"] = "info"


class Settings(settings.Settings):
    # The input to a section that fails may hold a secret.
    model_config = ConfigDict(hide_input_in_errors=True)

    planning: PlanningSettings = PlanningSettings()
    twin: TwinSettings = TwinSettings()
    store: StoreSettings = StoreSettings()
    history: HistorySettings = HistorySettings()
    limits: LimitSettings = LimitSettings()
    http: HttpSettings = HttpSettings()
    kafka: KafkaSettings | None = None
    tables: TableSettings = TableSettings()
    log: LogSettings = LogSettings()
