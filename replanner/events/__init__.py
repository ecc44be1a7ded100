"""The types of event, and their decoding."""

from replanner.events.decoding import (
    MAX_EVENT_BYTES,
    check_not_ahead,
    decode,
    event_from,
    parse,
    read_json,
    restore,
)
from replanner.events.event import (
    OWN_SOURCE,
    TABLE_SOURCE,
    Envelope,
    Event,
    EventOf,
    Rank,
    as_json,
    encode,
    own_id,
)
from replanner.events.fields import Data, Name, Time, Weekday
from replanner.events.types import (
    MODELS,
    TOPICS,
    BerthAssumed,
    BerthForgotten,
    BerthRepeated,
    BerthScheduled,
    Forecast,
    InstallationRegistered,
    InstallationWithdrawn,
    OrderDelivered,
    OrderEnded,
    OrderPlaced,
    Pin,
    RatesConfigured,
    Retraction,
    RouteDefined,
    RouteWithdrawn,
    StockReported,
    VesselEta,
    VesselRegistered,
    VesselWithdrawn,
)
