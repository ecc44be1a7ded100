"""Seconds that `--help` takes in a fresh process, for the program and each command. About half a minute."""

import argparse
import subprocess
import sys
import time
from statistics import median

from benchmarks.svpp import markdown_table
from daemon.cli import COMMANDS
from tests.support.daemon_process import PSVPLAN

TARGET_SECONDS = 0.5


def seconds_of(command: tuple[str, ...]) -> float:
    began = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=10, help="of each command")
    runs = parser.parse_args().runs
    helps = [("--help",), *((name, "--help") for name in COMMANDS)]
    commands: dict[str, tuple[str, ...]] = {"python -c pass": (sys.executable, "-c", "pass")}
    commands |= {" ".join(("psvplan", *arguments)): (*PSVPLAN, *arguments) for arguments in helps}
    rows = []
    for name, command in commands.items():
        seconds = [seconds_of(command) for _ in range(runs)]
        rows.append((f"`{name}`", f"{median(seconds):.2f}", f"{max(seconds):.2f}"))
    print(markdown_table(("Command", "Median s", f"Slowest s (target {TARGET_SECONDS})"), rows))


if __name__ == "__main__":
    main()
