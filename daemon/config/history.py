"""How much of the past the store keeps."""

from typing import Annotated

from pydantic import Field

from replanner.rolling import settings as policy

_Count = Annotated[int, Field(ge=1, le=10**9)]


class HistorySettings(policy.Section):
    retention: bool = True
    """If not, nothing is ever removed from the store."""
    retention_days: Annotated[policy.Number, Field(ge=1, le=36_500)] = 90.0
    """How long the store keeps what memory has let go."""
    max_rejections: _Count = 100_000
    max_unsent_plans: _Count = 100
    snapshot_every_events: _Count = 20_000
