"""`psvplan feed`."""

import json
import math
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from daemon.cli.shared import options
from daemon.cli.studies import study_options
from daemon.cli.studies.simulate import DEFAULT_VESSELS
from digital_twin.choices import FleetKind
from replanner.errors import InputError


def feed(
    config: options.ConfigFile = None,
    write_config: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Only write the configuration that the daemon needs.")
    ] = None,
    journal: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Record the run here, and go on from it if it exists.")
    ] = None,
    scenario: study_options.ScenarioFile = None,
    vessels: options.Vessels = DEFAULT_VESSELS,
    days: options.RunDays = None,
    speed: options.Speed = 1.0,
    seed: study_options.Seed = 0,
) -> None:
    """Drive a running daemon from the digital twin, sail its plans, and print the results as JSON.

    Example: psvplan feed --write-config twin.toml
    Example: psvplan feed --config twin.toml
    """
    from daemon.runtime.signals import stop_requests

    with stop_requests() as stop:
        from daemon.client.connection import connect
        from daemon.client.journal import Journal
        from daemon.client.live_world import LiveWorld, daemon_configuration
        from daemon.config import load_client_settings
        from digital_twin.scenario import load_scenario
        from digital_twin.scenario.fleet import Fleet

        base, fleet = load_scenario(scenario), Fleet(FleetKind.MULTIPRODUCT, vessels)
        if write_config:
            _write(write_config, daemon_configuration(base, fleet))
            return
        settings = load_client_settings(config)
        if settings.planning.clock != "events":
            raise InputError('planning.clock must be "events" for a daemon that runs on simulated time')
        with connect(settings) as connection:
            live = LiveWorld(base, fleet, seed, connection, stop, Journal(journal) if journal else None)
            day = -1
            for _ in live.run(24 * (days or math.inf), speed):
                if day < (day := int(live.world.now // 24)):
                    print(f"Day {day}: {live.world.time:%Y-%m-%d}", file=sys.stderr)
        print(json.dumps({"days": max(0.0, live.world.now / 24), "kpis": live.world.kpis()}, indent=2))


def _write(path: Path, sections: dict[str, Any]) -> None:
    import tomli_w

    try:
        with path.open("xb") as file:
            tomli_w.dump(sections, file)
    except OSError as error:
        raise InputError(f"--write-config: cannot write {path}: {error.strerror}") from None
    print(f"Wrote {path}")
