"""Whether a new pin can be kept."""

from datetime import datetime

from replanner.events import Event
from replanner.rolling.pins.allocation import pin_in_words
from replanner.rolling.pins.live import ruled_out
from replanner.rolling.planner_events import with_own_events
from replanner.rolling.published import Published
from replanner.rolling.replan_input import build_replan_input
from replanner.settings import Settings
from replanner.state import Names, NetworkHistory, State, Timetable


def pin_refusal(
    event: Event, state: State, settings: Settings, published: Published, now: datetime
) -> str | None:
    """Why a new pin is impossible, or would break an older one. A pin that must wait is not refused."""
    if event.type != "plan.pinned" or Names(state, settings).awaited_by(event):
        return None
    state = with_own_events(state, settings, published, now)
    after = build_replan_input(state.with_events([event]), settings, published, now)
    new = Timetable(state, NetworkHistory.of(state, settings)).with_trip_id(event)
    if new.trip not in after.situation.timetable:
        return None if new.trip != event.data.trip else f"data.trip: trip {new.trip} has no sailing to come"
    if fault := ruled_out(new, state, after.situation) or after.pins.get(new):
        return (
            f"data.{'order' if new.order else 'vessel' if new.vessel else 'stops'}: cannot be pinned: {fault}"
        )
    if broken := {pin: fault for pin, fault in after.pins.items() if fault}:
        before = build_replan_input(state, settings, published, now).pins
        for pin in filter(lambda pin: not before.get(pin), broken):
            cause = broken[pin].removesuffix(f"; in the way: {pin_in_words(new)}")
            return f"data.trip: it would break {pin_in_words(pin)}: {cause}"
    return None
