"""Where the files are that tests read."""

from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
FAULTS = ROOT / "tests" / "data" / "faults"
REFERENCE = ROOT / "tests" / "data" / "reference"
RELEASED = ROOT / "tests" / "released"
SHARED = ROOT.parent / "shared"  # others' data, which may not be copied into the project

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="others' data in ../shared are absent")
