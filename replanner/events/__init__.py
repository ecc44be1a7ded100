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
from replanner.events.types import (
    MODELS,
    OWN_SOURCE,
    TOPICS,
    BerthAssumed,
    BerthScheduled,
    Data,
    Envelope,
    Event,
    EventOf,
    Forecast,
    Name,
    OrderEnded,
    OrderPlaced,
    Pin,
    Rank,
    StockReported,
    Time,
    VesselEta,
    as_json,
    encode,
    own_id,
)
