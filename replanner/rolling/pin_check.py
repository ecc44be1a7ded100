"""Whether a new pin can be kept."""

from datetime import datetime

from replanner.rolling.events import Event
from replanner.rolling.outlook import look_ahead
from replanner.rolling.pins import overtaken
from replanner.rolling.published import Published
from replanner.rolling.settings import Settings
from replanner.rolling.state import State
from replanner.rolling.steps import with_events, with_own_events


def pin_refusal(
    event: Event, state: State, settings: Settings, published: Published, now: datetime
) -> str | None:
    """Why a new pin is impossible, or would break an older one. A pin that must wait is not refused."""
    if event.type != "plan.pinned" or state.waits(event):
        return None
    state = with_own_events(state, settings, published, now)
    after = look_ahead(with_events(state, [event]), settings, published, now)
    if fault := overtaken(event.data, state, after.situation) or after.pins.get(event.data):
        return f"data.{'order' if event.order else 'vessel'}: cannot be pinned: {fault}"
    if broken := {pin: fault for pin, fault in after.pins.items() if fault}:
        before = look_ahead(state, settings, published, now).pins
        for pin in filter(lambda pin: not before.get(pin), broken):
            pinned = f"order {pin.order}" if pin.order else f"vessel {pin.vessel}"
            return f"data.trip: it would break the pin of {pinned} to trip {pin.trip}: {broken[pin]}"
    return None
