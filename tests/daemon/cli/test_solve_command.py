import json
import os
import pty
import signal
import subprocess
import sys

import pytest

from replanner.tables.svpp.generator import generate
from replanner.tables.svpp.writer import write_svpp

SOLVE = [sys.executable, "-m", "daemon", "solve"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("instance")
    write_svpp(generate(installations=60, vessels=14, products=4, seed=1), path)
    return path


def solve(*arguments):
    return subprocess.run([*SOLVE, *map(str, arguments)], capture_output=True, text=True)


def test_the_table_and_the_json_tell_of_the_same_plan(folder):
    plan = json.loads(solve(folder, "--iterations", 20_000, "--seed", 3, "--json").stdout)
    assert (
        f"Cost           {plan['cost']:,.2f}\n" in solve(folder, "--iterations", 20_000, "--seed", 3).stdout
    )


def test_the_independent_checker_accepts_the_json(svpp_dir):
    instance = svpp_dir / "instances" / "K21-C120-V19-P2"
    plan = solve(instance, "--time-limit", 0.5, "--json").stdout
    checker = [sys.executable, svpp_dir / "check_plan.py", instance, "-"]
    verdict = subprocess.run(checker, input=plan, capture_output=True, text=True)
    assert float(verdict.stdout) == pytest.approx(json.loads(plan)["cost"], abs=0.01)


def test_a_terminal_shows_progress_and_ctrl_c_gives_the_best_plan_so_far(folder):
    screen, terminal = pty.openpty()
    environment = {**os.environ, "TERM": "xterm", "COLUMNS": "120"}
    command = [*SOLVE, folder, "--time-limit", "3600", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, env=environment) as process:
        os.close(terminal)
        shown = b""
        while b"best cost" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        plan = json.loads(process.communicate(timeout=120)[0])
    os.close(screen)
    assert process.returncode == 0
    assert plan["cost"] < json.loads(solve(folder, "--method", "fifo", "--json").stdout)["cost"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--method", "best"], "unknown method 'best'"),
        (["--time-limit", "inf"], "time limit"),
        (["--html", "nowhere/plan.html"], "nowhere is not a folder"),
    ],
)
def test_bad_input_exits_2_with_one_plain_message(folder, options, cause):
    result = solve(folder, *options)
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert cause in result.stderr
