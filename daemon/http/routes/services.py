"""The parts of the daemon that the routes use."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request

from daemon.config import Settings
from daemon.ingest.intake import Intake
from daemon.leader.election import Leadership
from daemon.monitoring.health import Health
from daemon.runtime.metrics import Metrics
from daemon.state import PublishedPlans, Queries
from daemon.store import Store
from replanner.state import FIRST_CONFIGURED, State, settings_in_force


@dataclass(frozen=True)
class Services:
    settings: Settings
    plans: PublishedPlans
    store: Store
    leadership: Leadership
    health: Health
    metrics: Metrics

    @property
    def intake(self) -> Intake:
        return self.leadership.current().intake

    @property
    def settings_in_force(self) -> Settings:
        """With the network that events have made. A standby knows only its configuration."""
        if leader := self.leadership.leading:
            return leader.queries.settings_in_force()
        return settings_in_force(State(), self.settings, FIRST_CONFIGURED)

    @property
    def queries(self) -> Queries:
        return self.leadership.current().queries


async def _services(request: Request) -> Services:
    services: Services = request.app.state.services
    return services


Daemon = Annotated[Services, Depends(_services)]
