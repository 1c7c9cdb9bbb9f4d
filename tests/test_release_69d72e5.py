"""What was written for release 69d72e5 keeps working. No change inside pvloop is a reason to edit this file."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
RELEASE = ROOT / "tests" / "released" / "69d72e5"


def test_the_program_runs():
    line = [sys.executable, RELEASE / "program.py", RELEASE]
    done = subprocess.run(line, env=os.environ | {"PYTHONPATH": str(ROOT)}, capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stdout.strip()) == (0, "all hold"), done.stderr
