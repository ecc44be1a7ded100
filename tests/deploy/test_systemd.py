"""systemd reads the unit without complaint, and rates it as confined."""

import shutil
import subprocess
import sys

import pytest

from tests.deploy.files import DEPLOY


@pytest.fixture
def unit(tmp_path):
    if not shutil.which("systemd-analyze"):
        pytest.skip("install systemd: apt install systemd")
    text = (DEPLOY / "systemd/psvplan.service").read_text()
    (path := tmp_path / "psvplan.service").write_text(text.replace("/opt/psvplan", sys.prefix))
    return path


def analyse(*arguments):
    return subprocess.run(["systemd-analyze", *arguments], capture_output=True, text=True)


def test_the_unit_is_valid(unit):
    result = analyse("verify", unit)
    # An unknown key is only a warning, which names the unit.
    assert (result.returncode, unit.name in result.stderr) == (0, False), result.stderr


def test_the_units_exposure_is_at_most_2_of_10(unit):
    result = analyse("security", "--offline=true", "--threshold=20", unit)
    assert result.returncode == 0, result.stdout
