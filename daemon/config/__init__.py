"""The daemon's configuration: a TOML file, with the environment over it."""

from daemon.config.http import HttpSettings
from daemon.config.kafka import KafkaSettings
from daemon.config.loading import load_settings
from daemon.config.sections import Settings

__all__ = ["HttpSettings", "KafkaSettings", "Settings", "load_settings"]
