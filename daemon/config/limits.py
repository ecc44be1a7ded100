"""How much the daemon takes before it refuses."""

from typing import Annotated

from pydantic import Field

from replanner.rolling import settings as policy

_Count = Annotated[int, Field(ge=1)]


class LimitSettings(policy.Section):
    body_mib: _Count = 64
    batch_events: _Count = 200_000
    """In one HTTP request."""
    open_orders: _Count = 200_000
    waiting_events: _Count = 200_000
    vessels: _Count = 10_000
    trips: _Count = 50_000
    what_ifs: _Count = 8
    """At once."""
    what_if_events: _Count = 10_000
    streams: _Count = 200
