"""Tables as a daemon with an empty store would see them."""

from collections.abc import Sequence
from datetime import datetime

from replanner.rolling.amendments import Past, amendments
from replanner.rolling.events import Event
from replanner.rolling.export import horizon_to
from replanner.rolling.outlook import Outlook, look_ahead
from replanner.rolling.published import NOTHING_PUBLISHED
from replanner.rolling.sent_table import Fact
from replanner.rolling.settings import Settings
from replanner.rolling.state import State
from replanner.rolling.times import HOUR


def openings(facts: Sequence[Fact]) -> list[datetime]:
    return sorted(fact.data.opens for fact in facts if fact.type == "berth.scheduled")


def start_of(facts: Sequence[Fact], today: datetime) -> datetime:
    """Now, while the schedule is running. One that is all ahead, or all past, is planned from its start."""
    windows = openings(facts)
    return windows[0] if windows and not windows[0] < today <= windows[-1] else today.replace(microsecond=0)


def first_events(facts: Sequence[Fact], start: datetime) -> list[Event]:
    return [event for _, event in amendments(facts, State(), Past(), start).new]


def whole_horizon_hours(facts: Sequence[Fact], start: datetime) -> int:
    return horizon_to((max(openings(facts), default=start) - start) / HOUR)


def first_outlook(facts: Sequence[Fact], settings: Settings, start: datetime) -> Outlook:
    """It takes in every window, unless the settings state a horizon."""
    if "horizon_hours" not in settings.planning.model_fields_set:
        planning = settings.planning.model_copy(update={"horizon_hours": whole_horizon_hours(facts, start)})
        settings = settings.model_copy(update={"planning": planning})
    return look_ahead(State(first_events(facts, start)), settings, NOTHING_PUBLISHED, start)
