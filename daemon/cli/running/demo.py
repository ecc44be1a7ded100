"""`psvplan demo`."""

import math
import socket
import tempfile
from pathlib import Path
from typing import Annotated, Any

import typer

from daemon.cli.shared import options
from daemon.cli.studies import study_options
from daemon.cli.studies.simulate import DEFAULT_VESSELS
from digital_twin.choices import FleetKind

_DEFAULT_PORT = 8080
_TIME_LIMIT_SECONDS = 0.3
_REPLICATIONS = 30
# A run starts with a backlog and no vessel at sea, so its first hours pass at full speed.
_WARM_UP_HOURS = 96


def demo(
    port: Annotated[
        int | None, typer.Option(min=0, max=65_535, help="The board's.", show_default="8080, or any free one")
    ] = None,
    scenario: study_options.ScenarioFile = None,
    vessels: options.Vessels = DEFAULT_VESSELS,
    days: options.RunDays = None,
    speed: options.Speed = 1.0,
    seed: study_options.Seed = 0,
) -> None:
    """Run the daemon on a simulated supply base, and show its plans as they change. Needs no other service.

    Example: psvplan demo --speed 2
    """
    from daemon.runtime.signals import stop_requests

    with stop_requests() as stop, tempfile.TemporaryDirectory(prefix="psvplan-demo-") as folder:
        from daemon.cli.running.demo_view import showing_plans
        from daemon.client.connection import connect_http
        from daemon.client.live_world import LiveWorld, daemon_configuration
        from daemon.config import settings_from
        from daemon.runtime.logs import configure_logs
        from daemon.wiring import running
        from digital_twin.scenario import load_scenario
        from digital_twin.scenario.fleet import Fleet

        base, fleet = load_scenario(scenario), Fleet(FleetKind.MULTIPRODUCT, vessels)
        sections = _for_demo(daemon_configuration(base, fleet), port)
        # Variables set for a real daemon must not send simulated events to its store or its topics.
        settings = settings_from(sections, "the demo's configuration", ignoring=["store", "kafka"])
        store = settings.store.model_copy(update={"url": f"sqlite:///{Path(folder, 'demo.db')}"})
        settings = settings.model_copy(update={"store": store})
        configure_logs(settings.log.level)
        with running(settings) as daemon, connect_http(daemon.url, settings.http) as connection:
            print(f"The board is at {daemon.url}/ and Ctrl-C stops the demo.", flush=True)
            with showing_plans(daemon):
                live = LiveWorld(base, fleet, seed, connection, stop)
                for _ in live.run(24 * (days or math.inf), speed, _WARM_UP_HOURS):
                    continue


def _for_demo(sections: dict[str, Any], port: int | None) -> dict[str, Any]:
    return sections | {
        "planning": {"time_limit_seconds": _TIME_LIMIT_SECONDS} | sections["planning"],
        "twin": {"replications": _REPLICATIONS} | sections["twin"],
        "http": {"port": _default_or_free_port() if port is None else port},
        "log": {"level": "warning"},
    }


def _default_or_free_port() -> int:
    try:
        socket.create_server(("127.0.0.1", _DEFAULT_PORT)).close()
    except OSError:
        return 0
    return _DEFAULT_PORT
