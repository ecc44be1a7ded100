"""Kills daemons at random moments, with every other fault mixed in, and has a separate verifier judge.

One round has a single daemon on SQLite, and one a leader and a standby on PostgreSQL. The seed fixes the
faults and their order; where each lands depends on the machine. Exits 1 on any violation, and keeps the logs.
"""

import argparse
import shutil
import sys
import tempfile
from contextlib import ExitStack, closing
from pathlib import Path

from benchmarks.svpp import markdown_table
from tests.support.faults.deployment import Deployment
from tests.support.faults.rounds import (
    KAFKA_FAULTS,
    POSTGRES_FAULTS,
    SQLITE_FAULTS,
    WORKER_FAULTS,
    RoundResult,
    run_round,
)
from tests.support.postgres import PostgresServer

_KILLS_ON_POSTGRES_SHARE = 0.25
_KILLS_PER_OTHER_FAULT = 70
_LARGEST_DISK_BYTES = 1 << 30


def run_on_store(folder: Path, on_postgres: bool, kills: int, seed: int, disk: Path | None) -> RoundResult:
    folder.mkdir()
    times = max(1, round(kills / _KILLS_PER_OTHER_FAULT))
    store_faults = 2 * POSTGRES_FAULTS if on_postgres else SQLITE_FAULTS
    with ExitStack() as stack:
        postgres = stack.enter_context(PostgresServer()) if on_postgres else None
        store_folder = Path(stack.enter_context(tempfile.TemporaryDirectory(dir=disk))) if disk else folder
        deployment = stack.enter_context(closing(Deployment(folder, store_folder, postgres)))
        return run_round(
            deployment, kills, times * (*KAFKA_FAULTS, *WORKER_FAULTS, *store_faults), seed, disk is not None
        )


def report(results: dict[str, RoundResult]) -> str:
    rounds, first = list(results.values()), next(iter(results.values()))
    faults = sorted({fault for result in rounds for fault in result.injected})
    tables: dict[str, list[tuple[object, ...]]] = {
        "Fault": [(name, *(each.injected[name] for each in rounds)) for name in faults],
        "Examined": [(name, *(f"{each.examined[name]:,}" for each in rounds)) for name in first.examined],
        "Violations of": [
            (name, *(len(each.violations[name]) for each in rounds)) for name in first.violations
        ],
    }
    return "\n\n".join(markdown_table([title, *results], rows) for title, rows in tables.items())


def small_disk(text: str) -> Path:
    if shutil.disk_usage(text).total > _LARGEST_DISK_BYTES:
        raise argparse.ArgumentTypeError(f"{text} is on a file system of over 1 GiB, which would be filled")
    return Path(text).resolve()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=200, help="in both rounds together")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", choices=["SQLite", "PostgreSQL"], help="run this round alone")
    parser.add_argument("--disk", type=small_disk, help="a small file system, such as a tmpfs, to fill")
    arguments = parser.parse_args()
    folder = Path(tempfile.mkdtemp(prefix="psvplan-faults-"))
    print(f"Logs are in {folder}", file=sys.stderr)
    on_postgres = round(arguments.kills * _KILLS_ON_POSTGRES_SHARE)
    kills = {"SQLite": arguments.kills - on_postgres, "PostgreSQL": on_postgres}
    results = {
        store: run_on_store(folder / store, store == "PostgreSQL", count, arguments.seed, arguments.disk)
        for store, count in ({arguments.only: arguments.kills} if arguments.only else kills).items()
    }
    print(report(results))
    if found := [
        text for each in results.values() for texts in each.violations.values() for text in texts[:5]
    ]:
        raise SystemExit("\n".join(found))
    shutil.rmtree(folder)


if __name__ == "__main__":
    main()
