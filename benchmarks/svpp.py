"""The public SVPP instances, found through `SVPP_DIR`, and the checking of plans by their own checker."""

import csv
import json
import os
import subprocess
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from replanner import Plan, Problem, read


@dataclass(frozen=True)
class Instance:
    """A row of `costs.csv`."""

    name: str
    thesis_best: float
    thesis_milp: float
    thesis_rf_routes: float
    thesis_rf_2s: float
    best_known: float
    lower_bound: float
    optimal: bool

    @property
    def folder(self) -> Path:
        return svpp_dir() / "instances" / self.name

    def problem(self) -> Problem:
        return read(self.folder)

    def checked_cost(self, plan: Plan) -> float:
        """The cost according to `check_plan.py`. A plan that it refuses ends the benchmark."""
        trips = [{"trip": t.trip, "vessel": t.vessel, "orders": t.orders} for t in plan.trips.values()]
        verdict = subprocess.run(
            [sys.executable, svpp_dir() / "check_plan.py", self.folder, "-"],
            input=json.dumps({"cost": plan.cost, "trips": trips}),
            capture_output=True,
            text=True,
        )
        if verdict.returncode:
            raise SystemExit(f"{self.name}: {verdict.stdout}{verdict.stderr}")
        return float(verdict.stdout)


def svpp_dir() -> Path:
    folder = Path(os.environ.get("SVPP_DIR", ""))
    if not (folder / "costs.csv").is_file():
        raise SystemExit("set SVPP_DIR to the folder with instances/, costs.csv and check_plan.py")
    return folder


def instances(names: Sequence[str] = ()) -> list[Instance]:
    """The named instances, or else all of them, smallest first."""
    costs = ("thesis_best", "thesis_milp", "thesis_rf_routes", "thesis_rf_2s", "best_known", "lower_bound")
    with (svpp_dir() / "costs.csv").open(newline="", encoding="utf-8") as file:
        known = {
            row["instance"]: Instance(
                row["instance"], optimal=row["optimal"] == "yes", **{name: float(row[name]) for name in costs}
            )
            for row in csv.DictReader(file)
        }
    if unknown := [name for name in names if name not in known]:
        raise SystemExit(f"no such instance: {', '.join(unknown)}")
    return [known[name] for name in names or known]


def percent_above(cost: float, reference: float) -> float:
    return 100 * (cost / reference - 1)


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table. Floats get two decimals, and every column but the first is right-aligned."""
    rule = ["---", *["---:"] * (len(header) - 1)]
    body = ([f"{cell:,.2f}" if isinstance(cell, float) else str(cell) for cell in row] for row in rows)
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (header, rule, *body))
