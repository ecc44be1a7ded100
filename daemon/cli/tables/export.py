"""`psvplan export`."""

from pathlib import Path
from typing import Annotated

import typer

from daemon.cli.shared import options
from daemon.client import UnreachableError


@options.convention_flags("timezone", "decimal")
def export(
    flags: options.Flags,
    out: Annotated[Path, typer.Argument(metavar="PATH", help="A .xlsx file, a .csv file, or a new folder.")],
    config: options.ConfigFile = None,
    url: options.DaemonUrl = None,
) -> None:
    """Write the daemon's current plan for a spreadsheet, a manifest to a trip.

    Example: psvplan export plan.xlsx
    Example: psvplan export manifests/ --decimal comma
    """
    from typing import cast

    from daemon.cli.shared.destination import destination
    from daemon.client.over_http import HttpConnection
    from replanner.reports.live import PublishedPlan
    from replanner.tables.writing.plan_files import check_target, write_plan

    check_target(out)
    daemon = destination(config, url, flags)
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
