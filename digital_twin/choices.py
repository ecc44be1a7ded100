"""The kinds of fleet and the policies, apart so that the command line can list them without slow imports."""

from enum import StrEnum


class FleetKind(StrEnum):
    SPECIALIST = "specialist"
    MULTIPRODUCT = "multiproduct"


class PolicyName(StrEnum):
    FIFO = "fifo"
    SINGLE_TRIP = "single-trip"
    ROLLING = "rolling"
