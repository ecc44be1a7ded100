"""The daemon's configuration: a TOML file, with the environment over it."""

from daemon.config.loading import load_settings
from daemon.config.sections import HttpSettings, KafkaSettings, Settings

__all__ = ["HttpSettings", "KafkaSettings", "Settings", "load_settings"]
