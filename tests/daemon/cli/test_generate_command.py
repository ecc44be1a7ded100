from typer.testing import CliRunner

from daemon.cli import build_app
from replanner import read
from replanner.tables.svpp.generator import generate


def test_generate_writes_the_problem_that_its_options_describe(tmp_path):
    options = {"installations": 9, "vessels": 2, "products": 3, "weeks": 2, "routes": 3, "seed": 7}
    arguments = [f"--{name}={value}" for name, value in {**options, "out": tmp_path}.items()]
    result = CliRunner().invoke(build_app(), ["generate", *arguments])
    assert result.stdout.startswith("Wrote 3 routes, 12 trips, 2 vessels and ")
    assert read(tmp_path) == generate(**options)
