"""`psvplan simulate`."""

from typing import Annotated

import typer

from daemon.cli.studies import study_options

DEFAULT_VESSELS = 33


def simulate(
    fleet: study_options.Fleets = None,
    policy: study_options.Policies = None,
    vessels: Annotated[
        list[int] | None,
        typer.Option(help="Vessels that load in port. Repeat to compare.", show_default=str(DEFAULT_VESSELS)),
    ] = None,
    oilers: Annotated[
        int | None,
        typer.Option(help="Of a specialist fleet.", show_default=str(study_options.DEFAULT_OILERS)),
    ] = None,
    scenario: study_options.ScenarioFile = None,
    days: study_options.Days = 180,
    warmup_days: study_options.WarmupDays = 90,
    replications: Annotated[int, typer.Option(min=1, max=100_000, help="Runs, each with its own seed.")] = 30,
    seed: study_options.Seed = 0,
    workers: study_options.Workers = None,
    scheduler: study_options.Scheduler = None,
    keep: study_options.Keep = None,
    as_json: study_options.AsJson = False,
    html: study_options.Html = None,
) -> None:
    """Run months of operation in the digital twin, and report service, cost and emissions.

    Example: psvplan simulate --fleet multiproduct --policy fifo --vessels 33 --replications 10
    """
    from daemon.cli.studies.study_output import check_report_path, print_json, print_results, write_report
    from daemon.cli.studies.study_run import cases_to_compare, fleets, running_study

    chartered = fleets(fleet, vessels or [DEFAULT_VESSELS], oilers)
    cases = cases_to_compare(scenario, chartered, policy, days, warmup_days)
    check_report_path(html)
    with running_study(range(seed, seed + replications), scheduler, workers, keep) as study:
        results = [study.run(case) for case in cases]
    if as_json:
        print_json([result.document() for result in results])
    else:
        print_results(results)
    write_report(html, results)
