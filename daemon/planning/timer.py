"""Asks for a replan when no event does: at an interval, and as a berth window opens."""

from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import Self

from apscheduler.jobstores.base import JobLookupError
from apscheduler.schedulers.background import BackgroundScheduler

from daemon.config import PlanningSettings
from daemon.planning.trigger import RoundReason, Trigger

# A window counts as open once its time is past, not at it.
_JUST_AFTER = timedelta(milliseconds=100)


class Timer:
    def __init__(self, settings: PlanningSettings, trigger: Trigger) -> None:
        self._trigger = trigger
        self._follows_wall = settings.clock == "wall"
        # By default APScheduler drops a run that is a second late.
        defaults = {"misfire_grace_time": None, "coalesce": True}
        self._scheduler = BackgroundScheduler(timezone=UTC, job_defaults=defaults)
        self._scheduler.add_job(self.ring, "interval", seconds=settings.replan_every_seconds)

    def __enter__(self) -> Self:
        self._scheduler.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._scheduler.shutdown(wait=False)

    def ring(self) -> None:
        self._trigger.request(RoundReason(timer=True))

    def ring_at(self, window: datetime | None) -> None:
        """Ring once `window` has opened. This replaces the time given before."""
        with suppress(JobLookupError):
            self._scheduler.remove_job("window")
        if window is not None and self._follows_wall:
            self._scheduler.add_job(self.ring, "date", run_date=window + _JUST_AFTER, id="window")
