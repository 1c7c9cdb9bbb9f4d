"""What was written for each later release keeps working. No change inside pvloop is a reason to edit this file."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize("release", ["69d72e5", "d65cf72"])
def test_the_program_runs(release):
    folder = ROOT / "tests" / "released" / release
    line = [sys.executable, folder / "program.py", folder]
    done = subprocess.run(line, env=os.environ | {"PYTHONPATH": str(ROOT)}, capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stdout.strip()) == (0, "all hold"), done.stderr
