"""Tables as a daemon with an empty store would see them."""

from collections.abc import Sequence
from datetime import datetime

from replanner.events import Event
from replanner.rolling import NOTHING_PUBLISHED, ReplanInput, prepare_round
from replanner.settings import Settings
from replanner.state import State
from replanner.tables.facts.amendments import StoredHistory, find_amendments
from replanner.tables.facts.from_problem import horizon_to
from replanner.tables.facts.message import Fact
from replanner.times import HOUR


def openings(facts: Sequence[Fact]) -> list[datetime]:
    return sorted(fact.data.opens for fact in facts if fact.type == "berth.scheduled")


def start_of(facts: Sequence[Fact], today: datetime) -> datetime:
    """Now, while the schedule is running. One that is all ahead, or all past, is planned from its start."""
    windows = openings(facts)
    return windows[0] if windows and not windows[0] < today <= windows[-1] else today.replace(microsecond=0)


def first_events(facts: Sequence[Fact], start: datetime) -> list[Event]:
    return [event for _, event in find_amendments(facts, State(), StoredHistory(), start).new]


def whole_horizon_hours(facts: Sequence[Fact], start: datetime) -> int:
    return horizon_to((max(openings(facts), default=start) - start) / HOUR)


def first_replan_input(facts: Sequence[Fact], settings: Settings, start: datetime) -> ReplanInput:
    """It takes in every window, unless the settings state a horizon."""
    if "horizon_hours" not in settings.planning.model_fields_set:
        planning = settings.planning.model_copy(update={"horizon_hours": whole_horizon_hours(facts, start)})
        settings = settings.model_copy(update={"planning": planning})
    return prepare_round(State(first_events(facts, start)), settings, NOTHING_PUBLISHED, start)
