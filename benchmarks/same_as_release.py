"""Whether this checkout plans as another does, and as fast.

`python -m benchmarks.same_as_release --release OTHER/.venv/bin/python`

Each side solves in a process of its own, through the public API only. The same seed and steps must give the
same plan, to the last bit of every hour. For speed the two take turns, so that a busy machine slows both.
"""

import argparse
import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.svpp import Instance, instances, markdown_table

SEED = 7
SEARCH_STEPS = 200_000
SMALL_INSTANCES = 2
OTHER_METHODS = {
    "fifo": 1,
    "single-trip": 1,
    "milp": 1,
    "milp-thesis": 1,
    "rf-routes": 1,
    "rf-2s": 1,
    "alns": 30,
    "alns-b": 30,
}
"""The iterations of each: nodes of HiGHS's tree, or rounds of ALNS."""
TIMED_STEPS = 1_000_000
TIMED_TURNS = 5

SOLVER = """
import json, sys, time
import replanner
from replanner import read, solve

print(json.dumps(replanner.__file__), flush=True)
for line in sys.stdin:
    folder, options = json.loads(line)
    problem = read(folder)
    began = time.process_time()
    plan = solve(problem, **options)
    seconds = time.process_time() - began
    sailed = plan.trips.values()
    trips = [[t.trip, t.vessel, t.orders, t.departs, dict(t.arrivals), t.returns] for t in sailed]
    print(json.dumps({"plan": [plan.cost, trips], "cpu_seconds": seconds}), flush=True)
"""


class SolverProcess:
    def __init__(self, process: "subprocess.Popen[str]") -> None:
        self._process = process
        self.source = self.answer()

    def ask(self, instance: Instance, **options: object) -> None:
        request = [str(instance.folder.resolve()), {"seed": SEED, **options}]
        print(json.dumps(request), file=self._process.stdin, flush=True)

    def answer(self) -> Any:
        assert self._process.stdout is not None
        if not (line := self._process.stdout.readline()):
            raise SystemExit("a solver's process ended without an answer")
        return json.loads(line)


@contextmanager
def solver_process(*python: str) -> Iterator[SolverProcess]:
    with subprocess.Popen(
        [*python, "-c", SOLVER], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as p:
        yield SolverProcess(p)


def differing(sides: list[SolverProcess], among: list[Instance], **options: object) -> Iterator[str]:
    """The names of the instances on which the two sides' plans differ."""
    for instance in among:
        for side in sides:
            side.ask(instance, **options)
        ours, theirs = (side.answer()["plan"] for side in sides)
        if ours != theirs:
            yield instance.name


def compare_plans(sides: list[SolverProcess], among: list[Instance]) -> bool:
    runs = [("auto", threads, SEARCH_STEPS, among) for threads in (1, 2)]
    runs += [(method, 1, steps, among[:SMALL_INSTANCES]) for method, steps in OTHER_METHODS.items()]
    rows, same = [], True
    for method, threads, steps, own in runs:
        names = list(differing(sides, own, method=method, threads=threads, iterations=steps))
        rows.append(
            [method, threads, f"{steps:,}", f"{len(own) - len(names)} of {len(own)}", " ".join(names)]
        )
        same &= not names
    print(markdown_table(["Method", "Threads", "Iterations", "Same plan", "Different"], rows), flush=True)
    return same


def compare_speed(sides: list[SolverProcess], among: list[Instance]) -> None:
    rows = []
    for instance in among:
        seconds: dict[SolverProcess, list[float]] = {side: [] for side in sides}
        for turn in range(TIMED_TURNS):
            for side in reversed(sides) if turn % 2 else sides:
                side.ask(instance, threads=1, iterations=TIMED_STEPS)
                seconds[side].append(side.answer()["cpu_seconds"])
        ratios = [theirs / ours for ours, theirs in zip(*seconds.values(), strict=True)]
        rates = (f"{TIMED_STEPS / median(own):,.0f}" for own in seconds.values())
        rows.append([instance.name, *rates, median(ratios), f"{min(ratios):.2f} to {max(ratios):.2f}"])
    print(markdown_table(["Instance", "Steps a CPU second", "In the release", "Ratio", "Its range"], rows))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", type=Path, required=True, help="the Python of the other checkout")
    release, every = parser.parse_args().release, instances()
    if not release.is_file():
        parser.error(f"{release} is not a file")
    # -I keeps the working folder, and so this checkout, off the release's path.
    with solver_process(sys.executable) as ours, solver_process(str(release), "-I") as theirs:
        if ours.source == theirs.source:
            raise SystemExit(f"both sides would run {ours.source}")
        same = compare_plans([ours, theirs], every)
        print()
        compare_speed([ours, theirs], [every[0], every[len(every) // 2], every[-1]])
    if not same:
        raise SystemExit("some plans differ")


if __name__ == "__main__":
    main()
