"""The names that a study chooses from. The command line needs them before anything slow is imported."""

from enum import StrEnum


class FleetKind(StrEnum):
    SPECIALIST = "specialist"
    MULTIPRODUCT = "multiproduct"


class PolicyName(StrEnum):
    FIFO = "fifo"
    SINGLE_TRIP = "single-trip"
    ROLLING = "rolling"
