"""`psvplan demo`."""

import math
import socket
import tempfile
from pathlib import Path
from typing import Annotated, Any

import typer

from daemon.cli import options, study_options
from daemon.cli.simulate import DEFAULT_VESSELS
from digital_twin.choices import FleetKind

_USUAL_PORT = 8080
_TIME_LIMIT_SECONDS = 0.3
_REPLICATIONS = 30
# The base starts with an empty sea and a backlog. These days put the fleet to work.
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
    from daemon.signals import stop_requests

    with stop_requests() as stop, tempfile.TemporaryDirectory(prefix="psvplan-demo-") as folder:
        from daemon.cli.demo_view import showing_plans
        from daemon.client.connection import connect_http
        from daemon.client.live_world import LiveWorld, daemon_tables
        from daemon.config.loading import settings_from
        from daemon.logs import configure_logs
        from daemon.wiring import running
        from digital_twin.fleet import Fleet
        from digital_twin.scenario import load_scenario

        base, fleet = load_scenario(scenario), Fleet(FleetKind.MULTIPRODUCT, vessels)
        tables = _for_demo(daemon_tables(base, fleet), port)
        # Variables set for a real daemon must not send simulated events to its store or its topics.
        settings = settings_from(tables, "the demo's configuration", ignoring=["store", "kafka"])
        store = settings.store.model_copy(update={"url": f"sqlite:///{Path(folder, 'demo.db')}"})
        settings = settings.model_copy(update={"store": store})
        configure_logs(settings.log.level)
        with running(settings) as daemon, connect_http(daemon.url, settings.http) as connection:
            print(f"The board is at {daemon.url}/ and Ctrl-C stops the demo.", flush=True)
            with showing_plans(daemon):
                live = LiveWorld(base, fleet, seed, connection, stop)
                for _ in live.run(24 * (days or math.inf), speed, _WARM_UP_HOURS):
                    continue


def _for_demo(tables: dict[str, Any], port: int | None) -> dict[str, Any]:
    return tables | {
        "planning": {"time_limit_seconds": _TIME_LIMIT_SECONDS} | tables["planning"],
        "twin": {"replications": _REPLICATIONS} | tables["twin"],
        "http": {"port": _usual_or_any_port() if port is None else port},
        "log": {"level": "warning"},
    }


def _usual_or_any_port() -> int:
    try:
        socket.create_server(("127.0.0.1", _USUAL_PORT)).close()
    except OSError:
        return 0
    return _USUAL_PORT
