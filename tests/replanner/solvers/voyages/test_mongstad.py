import json

import pytest
from typer.testing import CliRunner

from benchmarks.mongstad_instances import START, instances
from daemon.cli import build_app


@pytest.mark.parametrize("name", ["7-9-1-1", "9-11-1-1", "17-23-3-1", "27-35-5-1"])
def test_the_checker_agrees_with_a_plan_near_the_best_known(mongstad_dir, name):
    (instance,) = instances([name])
    options = ["--start", START, "--iterations", "500000", "--seed", "1", "--json"]
    result = CliRunner().invoke(build_app(), ["solve", str(mongstad_dir / "instances" / name), *options])
    assert result.exit_code == 0, result.output
    plan = json.loads(result.stdout)

    checked = instance.checked_cost(plan)
    assert checked <= 1.02 * instance.best_known
    # The checker lets two vessels work at one installation at once, so it does not know what a queue costs.
    if not any(stop.get("queue_hours") for trip in plan["trips"] for stop in trip["stops"]):
        assert checked == pytest.approx(plan["cost"] + plan["voyage_cost"], abs=0.02)
