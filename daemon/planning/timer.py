"""Asks for a replan when no event does: at an interval, and as a berth window opens."""

import threading
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import Self

from apscheduler.jobstores.base import JobLookupError
from apscheduler.schedulers.background import BackgroundScheduler

from daemon.config.planning import PlanningSettings
from daemon.planning.trigger import Trigger

# A window counts as open once its time is past, not at it.
_JUST_AFTER = timedelta(milliseconds=100)


class Timer:
    def __init__(self, settings: PlanningSettings, trigger: Trigger) -> None:
        self._trigger = trigger
        self._follows_wall = settings.clock == "wall"
        self._rang = threading.Event()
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
        """Only leaves word for the planner, so a ring during a solve is kept for after it."""
        self._rang.set()
        self._trigger.request()

    def has_rung(self) -> bool:
        """Since this was last asked."""
        if rang := self._rang.is_set():
            self._rang.clear()
        return rang

    def ring_at(self, window: datetime | None) -> None:
        """In place of the window given last."""
        with suppress(JobLookupError):
            self._scheduler.remove_job("window")
        if window is not None and self._follows_wall:
            self._scheduler.add_job(self.ring, "date", run_date=window + _JUST_AFTER, id="window")
