"""What backload, nights and weather cost a search that meets none: `python -m benchmarks.unused_rules`.

The yardstick is a copy of the search in which every test for them is compiled out. Both make the same
steps and must reach the same cost. Ready times and own handling rates are in the tables, not the kernels.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

import replanner
from benchmarks.svpp import instances, markdown_table

STEPS = 3_000_000
ROUNDS = 5
TIMED_SEARCH = f"""
import sys, time, replanner
problem = replanner.read(sys.argv[1])
replanner.solve(problem, iterations=1)
began = time.process_time()
print(replanner.solve(problem, iterations={STEPS}, threads=1).cost, time.process_time() - began)
"""


def copy_without_rules(target: Path) -> None:
    shutil.copytree(Path(replanner.__file__).parent, target / "replanner")
    removed = 0
    for source in (target / "replanner" / "solvers" / "search").rglob("*.py"):
        text, count = re.subn(r"\b(trip\.paced|load\.has_backload)\b", "False", source.read_text("utf-8"))
        source.write_text(text, "utf-8")
        removed += count
    if not removed:
        raise SystemExit("found no test to compile out")


def timed_search(root: Path, instance: Path) -> tuple[float, float]:
    command = [sys.executable, "-c", TIMED_SEARCH, str(instance.resolve())]
    cost, seconds = subprocess.run(command, cwd=root, check=True, stdout=subprocess.PIPE).stdout.split()
    return float(cost), float(seconds)


def main() -> None:
    largest = instances()[-1]
    with tempfile.TemporaryDirectory() as copy:
        copy_without_rules(Path(copy))
        roots = (Path(replanner.__file__).parents[1], Path(copy))
        runs = [[timed_search(root, largest.folder) for root in roots] for _ in range(ROUNDS)]
    if len({cost for pair in runs for cost, _ in pair}) > 1:
        raise SystemExit("the two searches went different ways")
    whole, stripped = (median(seconds for _, seconds in own) for own in zip(*runs, strict=True))
    row = [largest.name, f"{STEPS / whole:,.0f}", f"{STEPS / stripped:,.0f}", f"{1 - stripped / whole:.1%}"]
    print(markdown_table(["Instance", "Steps a second", "With the rules compiled out", "Speed lost"], [row]))


if __name__ == "__main__":
    main()
