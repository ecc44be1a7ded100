"""Tables as a daemon with an empty store would see them."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

from replanner.events import Event
from replanner.rolling import NOTHING_PUBLISHED, ReplanInput, prepare_round
from replanner.settings import Settings
from replanner.state import State, undated
from replanner.tables.facts.amendments import find_amendments
from replanner.tables.facts.comparing.comparison import StoredHistory
from replanner.tables.facts.from_problem import horizon_to
from replanner.tables.facts.message import Fact
from replanner.times import HOUR, LONG_AGO, NEVER, after


def openings(facts: Sequence[Fact]) -> list[datetime]:
    """Of the windows that have a date, and are no exception to a timetable."""
    repeating = {fact.data.trip for fact in facts if fact.type == "berth.repeated"}
    dated = (fact.data for fact in facts if fact.type == "berth.scheduled")
    return sorted(window.opens for window in dated if undated(window.trip) not in repeating)


def schedule_span(facts: Sequence[Fact]) -> tuple[datetime, datetime] | None:
    """From the first window to the last. A timetable with no first or last date has no bound there."""
    times = [*openings(facts), *(bound for season in _seasons(facts) for bound in season)]
    return (min(times), max(times)) if times else None


def start_of(facts: Sequence[Fact], today: datetime) -> datetime:
    """Now, while the schedule is running. One that is all ahead, or all past, is planned from its start."""
    first, last = schedule_span(facts) or (LONG_AGO, NEVER)
    if first < today <= last:
        return today.replace(microsecond=0)
    return min([last - timedelta(days=7), *openings(facts)]) if first == LONG_AGO else first


def first_events(facts: Sequence[Fact], settings: Settings, start: datetime) -> list[Event]:
    return [event for _, event in find_amendments(facts, State(), settings, StoredHistory(), start).changes]


def whole_horizon_hours(facts: Sequence[Fact], start: datetime) -> int:
    """To the last window with a date. One week of a timetable has each of its trips."""
    return horizon_to((max(openings(facts), default=start) - start) / HOUR)


def first_replan_input(facts: Sequence[Fact], settings: Settings, start: datetime) -> ReplanInput:
    """It takes in every window with a date, unless the settings state a horizon."""
    if "horizon_hours" not in settings.planning.model_fields_set:
        planning = settings.planning.model_copy(update={"horizon_hours": whole_horizon_hours(facts, start)})
        settings = settings.model_copy(update={"planning": planning})
    return prepare_round(State(first_events(facts, settings, start)), settings, NOTHING_PUBLISHED, start)


def _seasons(facts: Sequence[Fact]) -> Iterator[tuple[datetime, datetime]]:
    for data in (fact.data for fact in facts if fact.type == "berth.repeated"):
        first, last = (day and datetime.combine(day, time(), UTC) for day in (data.from_, data.until))
        offset_hours = (ZoneInfo(data.timezone).utcoffset(first or last) or timedelta()) / HOUR
        yield (
            after(first, -offset_hours) if first else LONG_AGO,
            after(last, 24 - offset_hours) if last else NEVER,
        )
