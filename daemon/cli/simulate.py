"""`psvplan simulate`."""

from typing import Annotated

import typer

from daemon.cli import study_options as options

DEFAULT_VESSELS = 33


def simulate(
    fleet: options.Fleets = None,
    policy: options.Policies = None,
    vessels: Annotated[
        list[int] | None,
        typer.Option(help="Vessels that load in port. Repeat to compare.", show_default=str(DEFAULT_VESSELS)),
    ] = None,
    oilers: Annotated[
        int | None, typer.Option(help="Of a specialist fleet.", show_default=str(options.DEFAULT_OILERS))
    ] = None,
    scenario: options.ScenarioFile = None,
    days: options.Days = 180,
    warmup_days: options.WarmupDays = 90,
    replications: Annotated[int, typer.Option(min=1, max=100_000, help="Runs, each with other luck.")] = 30,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    keep: options.Keep = None,
    as_json: options.AsJson = False,
    html: options.Html = None,
) -> None:
    """Run months of operation in the digital twin, and report service, cost and emissions.

    Example: psvplan simulate --fleet multiproduct --policy fifo --vessels 33 --replications 10
    """
    from daemon.cli import study_output as output
    from daemon.cli.study_run import cases_to_compare, fleets, running_study

    chartered = fleets(fleet, vessels or [DEFAULT_VESSELS], oilers)
    cases = cases_to_compare(scenario, chartered, policy, days, warmup_days)
    output.check_report_path(html)
    with running_study(range(seed, seed + replications), scheduler, workers, keep) as study:
        outcomes = [study.run(case) for case in cases]
    if as_json:
        output.print_json([outcome.document() for outcome in outcomes])
    else:
        output.print_outcomes(outcomes)
    output.write_report(html, outcomes)
