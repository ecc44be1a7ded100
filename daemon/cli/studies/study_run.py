"""Runs a study from the command line, with progress on standard error."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import typer
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TaskID, TextColumn, TimeElapsedColumn

from daemon.cli.studies.study_options import DEFAULT_OILERS
from digital_twin.choices import FleetKind, PolicyName
from digital_twin.scenario import load_scenario
from digital_twin.scenario.fleet import Fleet
from digital_twin.study.case import Case
from digital_twin.study.executors import executor_for
from digital_twin.study.replication_cache import ReplicationCache
from digital_twin.study.runner import Study

INTERRUPTED_EXIT_CODE = 130


def fleets(kinds: Sequence[FleetKind] | None, sizes: Sequence[int], oilers: int | None) -> list[Fleet]:
    """A fleet of each kind and size. Where both kinds are compared, only the specialist gets `oilers`."""
    kinds = kinds or [FleetKind.MULTIPRODUCT]
    by_kind = {
        FleetKind.SPECIALIST: DEFAULT_OILERS if oilers is None else oilers,
        FleetKind.MULTIPRODUCT: 0 if FleetKind.SPECIALIST in kinds else oilers or 0,
    }
    return list(dict.fromkeys(Fleet(kind, size, by_kind[kind]) for kind in kinds for size in sizes))


def cases_to_compare(
    scenario_file: Path | None,
    chartered: Sequence[Fleet],
    policies: Sequence[PolicyName] | None,
    days: float,
    warmup_days: float,
) -> list[Case]:
    scenario = load_scenario(scenario_file)
    return [
        Case(scenario, fleet, policy, days, warmup_days)
        for policy in dict.fromkeys(policies or [PolicyName.FIFO])
        for fleet in chartered
    ]


@contextmanager
def running_study(
    seeds: range, scheduler: str | None, workers: int | None, keep: Path | None
) -> Iterator[Study]:
    cache = ReplicationCache(keep)
    console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)
    columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    bars = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
    tasks: dict[str, TaskID] = {}

    def show(case: Case, done: int) -> None:
        if case.label not in tasks:
            tasks[case.label] = bars.add_task(case.label, total=len(seeds))
            if done:
                console.print(f"{case.label}: resuming with {done} of {len(seeds)} replications done")
        elif not console.is_terminal:
            console.print(f"{case.label}: {done} of {len(seeds)} replications")
        bars.update(tasks[case.label], completed=done)

    try:
        with executor_for(scheduler, workers) as executor, bars:
            yield Study(seeds, executor, cache, show)
    except KeyboardInterrupt:
        console.print("Interrupted. Finished replications are kept: run the same command to resume.")
        raise typer.Exit(INTERRUPTED_EXIT_CODE) from None
    cache.finish()
