import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from hypothesis import settings

from model import load_case
from model.studies.runner import Runner

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
pytest.register_assert_rewrite("tests.audit")
os.environ["PVLOOP_DEBUG"] = "1"  # so that a crash cannot pass for a refusal

ROOT = Path(__file__).parents[1]
REFERENCE = ROOT.parent / "shared" / "reference"
needs_reference = pytest.mark.skipif(not REFERENCE.is_dir(), reason="the reference answers in ../shared are absent")


@pytest.fixture(scope="session")
def shandong():
    return load_case("shandong")


@pytest.fixture(scope="session")
def runner():
    """Solves in this process, one at a time."""
    with ThreadPoolExecutor(1) as executor:
        yield Runner(executor, 1, 60)
