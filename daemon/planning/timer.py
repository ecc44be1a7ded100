"""Asks for a replan when no event does: at an interval, and as a berth window opens."""

import time
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from functools import partial
from typing import Self

from apscheduler.jobstores.base import JobLookupError
from apscheduler.schedulers.background import BackgroundScheduler
from apscheduler.triggers.interval import IntervalTrigger

from daemon.config import PlanningSettings
from daemon.planning.trigger import RoundReason, Trigger

# A window counts as open once its time is past, not at it.
_JUST_AFTER = timedelta(milliseconds=100)
_JUMP_SECONDS = 5.0


class Timer:
    def __init__(self, settings: PlanningSettings, trigger: Trigger) -> None:
        self._trigger = trigger
        self._follows_wall = settings.clock == "wall"
        # By default APScheduler drops a run that is a second late.
        defaults = {"misfire_grace_time": None, "coalesce": True}
        self._scheduler = BackgroundScheduler(timezone=UTC, job_defaults=defaults)
        self._interval = partial(IntervalTrigger, seconds=settings.replan_every_seconds, timezone=UTC)
        self._scheduler.add_job(self.ring, self._interval(), id="interval")
        self._wall_ahead_seconds = _wall_ahead_seconds()

    def __enter__(self) -> Self:
        self._scheduler.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._scheduler.shutdown(wait=False)

    def ring(self) -> None:
        self._trigger.request(RoundReason(timer=True))

    def ring_if_clock_jumped(self) -> None:
        """The scheduler goes by the wall clock, and would be silent for as long as that has been put back."""
        before, self._wall_ahead_seconds = self._wall_ahead_seconds, _wall_ahead_seconds()
        if abs(self._wall_ahead_seconds - before) > _JUMP_SECONDS:
            self._scheduler.reschedule_job("interval", trigger=self._interval())
            self.ring()

    def ring_at(self, window: datetime | None) -> None:
        """Ring once `window` has opened. This replaces the time given before."""
        with suppress(JobLookupError):
            self._scheduler.remove_job("window")
        if window is not None and self._follows_wall:
            self._scheduler.add_job(self.ring, "date", run_date=window + _JUST_AFTER, id="window")


def _wall_ahead_seconds() -> float:
    return time.time() - time.monotonic()
