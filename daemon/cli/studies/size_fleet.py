"""`psvplan size-fleet`."""

from typing import Annotated

import typer

from daemon.cli.studies import study_options
from replanner.errors import InputError


def size_fleet(
    fleet: study_options.Fleets = None,
    policy: study_options.Policies = None,
    target: Annotated[float, typer.Option(help="The service level to hold, as a share.")] = 0.8,
    min_vessels: Annotated[int, typer.Option(min=1, help="The smallest fleet to consider.")] = 1,
    max_vessels: Annotated[
        int | None,
        typer.Option(min=1, help="The largest fleet to consider.", show_default="twice the workload"),
    ] = None,
    oilers: Annotated[
        int | None,
        typer.Option(help="Of a specialist fleet.", show_default="the fewest that add no stock-outs"),
    ] = None,
    scenario: study_options.ScenarioFile = None,
    days: study_options.Days = 180,
    warmup_days: study_options.WarmupDays = 90,
    replications: Annotated[int, typer.Option(min=2, max=100_000, help="Runs of each fleet tried.")] = 30,
    seed: study_options.Seed = 0,
    workers: study_options.Workers = None,
    scheduler: study_options.Scheduler = None,
    keep: study_options.Keep = None,
    as_json: study_options.AsJson = False,
    html: study_options.Html = None,
) -> None:
    """Find the smallest fleet that holds a service level, and the fewest oilers that add no stock-outs.

    Example: psvplan size-fleet --fleet specialist --fleet multiproduct --target 0.8 --html fleet.html
    """
    from daemon.cli.studies.study_output import check_report_path, print_json, print_sizings, write_report
    from daemon.cli.studies.study_run import cases_to_compare, fleets, running_study
    from digital_twin.study import sizing

    if not 0 < target <= 1:
        raise InputError(f"--target is a share above 0 and up to 1, such as 0.8, not {target:g}")
    if max_vessels is not None and max_vessels < min_vessels:
        raise InputError("--max-vessels must not be less than --min-vessels")
    cases = cases_to_compare(scenario, fleets(fleet, [min_vessels], oilers), policy, days, warmup_days)
    check_report_path(html)
    with running_study(range(seed, seed + replications), scheduler, workers, keep) as study:
        sizings = [
            sizing.size_fleet(
                case, study.run, target, size_oilers=oilers is None, fewest=min_vessels, most=max_vessels
            )
            for case in cases
        ]
    if as_json:
        print_json([each.document() for each in sizings])
    else:
        print_sizings(sizings)
    write_report(html, [result for each in sizings for result in each.by_vessels], sizings)
