"""The daemon's configuration: a TOML file, which environment variables override."""

from daemon.config.http import HttpSettings
from daemon.config.kafka import KafkaSettings
from daemon.config.loading import (
    environment_settings,
    load_client_settings,
    load_settings,
    settings_from,
    validated,
)
from daemon.config.planning import PlanningSettings
from daemon.config.sections import HistorySettings, LimitSettings, Settings
from daemon.config.store import StoreSettings
