"""`psvplan export`."""

from pathlib import Path
from typing import Annotated

import typer

from daemon.cli import options
from daemon.client import UnreachableError


def export(
    out: Annotated[Path, typer.Argument(metavar="PATH", help="A .xlsx file, a .csv file, or a new folder.")],
    config: options.ConfigFile = None,
    url: options.DaemonUrl = None,
    timezone: options.Timezone = None,
    decimal: options.Decimal = None,
) -> None:
    """Write the daemon's current plan for a spreadsheet, a manifest to a trip.

    Example: psvplan export plan.xlsx
    Example: psvplan export manifests/ --decimal comma
    """
    from typing import cast

    from daemon.cli.destination import destination
    from daemon.cli.sources import convention_flags
    from daemon.client.over_http import HttpConnection
    from replanner.rolling.shapes import PublishedPlan
    from replanner.writers.plan_files import check_target, write_plan

    check_target(out)
    daemon = destination(config, url, convention_flags(timezone, decimal=decimal))
    with daemon.connect() as connection:
        plan = cast(PublishedPlan | None, connection.plan())
        settings = (
            daemon.settings_of(connection) if isinstance(connection, HttpConnection) else daemon.settings
        )
    if plan is None:
        raise UnreachableError(
            "the daemon has no plan yet: send it tables or events, or wait until it is ready"
        )
    write_plan(plan, out, settings.tables.conventions)
    print(f"Wrote plan {plan['version']}, as of {plan['as_of']}, to {out}")
