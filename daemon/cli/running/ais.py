"""`psvplan ais`."""

from typing import Annotated

import typer

from daemon.cli.shared import options


def ais(
    source: Annotated[
        str,
        typer.Argument(metavar="SOURCE", help="A file of NMEA, - for standard input, or tcp://HOST:PORT."),
    ],
    config: options.ConfigFile = None,
    url: options.DaemonUrl = None,
    every: Annotated[
        float, typer.Option(metavar="MINUTES", callback=options.positive, help="Between positions under way.")
    ] = 15,
    every_at_rest: Annotated[
        float, typer.Option(metavar="MINUTES", callback=options.positive, help="Between positions at rest.")
    ] = 60,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Print the events as JSON Lines, and send none.")
    ] = False,
) -> None:
    """Send the fleet's positions, arrivals and departures from AIS. Vessels are known by their mmsi.

    It asks the daemon over HTTP for its vessels and places. Events go over Kafka if the configuration has it.

    Example: psvplan ais monday.nmea --dry-run
    Example: psvplan ais tcp://receiver.example.com:10110 --config psvplan.toml
    """
    from daemon.ais.tracks import Thinning
    from daemon.cli.running.ais_run import run_ais
    from daemon.cli.shared.destination import destination

    run_ais(source, destination(config, url, {}), Thinning(every, every_at_rest), dry_run=dry_run)
