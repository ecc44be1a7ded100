"""The sections that the daemon adds to those of the planning policy."""

from typing import Literal

from pydantic import ConfigDict

from daemon.config.history import HistorySettings
from daemon.config.http import HttpSettings
from daemon.config.kafka import KafkaSettings
from daemon.config.limits import LimitSettings
from daemon.config.planning import PlanningSettings
from daemon.config.store import StoreSettings
from daemon.config.tables import TableSettings
from digital_twin.settings import TwinSettings
from replanner.rolling import settings as policy


class LogSettings(policy.Section):
    level: Literal["debug", "info", "warning", "error"] = "info"


class Settings(policy.Settings):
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
