"""The Mongstad instances, found through `MONGSTAD_DIR`, and the pricing of plans by their own checker."""

import csv
import json
import os
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import filter as matching
from pathlib import Path

from benchmarks.timing import task_at
from daemon.cli.solving.solve_input import Task
from replanner.times import parse_time

START = "2027-01-04T00:00:00Z"


@dataclass(frozen=True)
class Instance:
    """A row of `costs.csv`."""

    name: str
    published: float
    pyvrp_1s: float
    best_known: float

    @property
    def folder(self) -> Path:
        return mongstad_dir() / "instances" / self.name

    def task(self) -> Task:
        return task_at(self.folder, parse_time(START))

    def checked_cost(self, document: object) -> float:
        """Fuel, hire and refusals according to `check_plan.py`. A plan that it refuses ends the benchmark."""
        verdict = subprocess.run(
            [sys.executable, mongstad_dir() / "check_plan.py", self.folder],
            input=json.dumps(document),
            capture_output=True,
            text=True,
        )
        if verdict.returncode:
            raise SystemExit(f"{self.name}: {verdict.stdout}{verdict.stderr}")
        return float(verdict.stdout)


def mongstad_dir() -> Path:
    folder = Path(os.environ.get("MONGSTAD_DIR", ""))
    if not (folder / "costs.csv").is_file():
        raise SystemExit("set MONGSTAD_DIR to the folder with instances/, costs.csv and check_plan.py")
    return folder


def instances(patterns: Sequence[str] = ()) -> list[Instance]:
    """Those whose names match a pattern such as `27-*`, or else all of them, smallest first."""
    with (mongstad_dir() / "costs.csv").open(newline="", encoding="utf-8") as file:
        known = {
            row["instance"]: Instance(
                row["instance"], float(row["published"]), float(row["pyvrp_1s"]), float(row["best_known"])
            )
            for row in csv.DictReader(file)
        }
    if unknown := [pattern for pattern in patterns if not matching(known, pattern)]:
        raise SystemExit(f"no such instance: {', '.join(unknown)}")
    chosen = {name for pattern in patterns or ["*"] for name in matching(known, pattern)}
    return [instance for name, instance in known.items() if name in chosen]
