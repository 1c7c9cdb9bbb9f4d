import gc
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
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # in the processes that tests start, where idle threads would spin
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each of them would compile pvloop again

ROOT = Path(__file__).parents[1]
REFERENCE = ROOT.parent / "shared" / "reference"
needs_reference = pytest.mark.skipif(not REFERENCE.is_dir(), reason="the reference answers in ../shared are absent")
# The longest go first, so that the workers end together. The browser's stay side by side, to share a server.
LONGEST_FIRST = (
    "browser/",
    "test_install.py",
    "test_release.py",
    "test_properties.py",
    "test_planner.py",
    "test_reference.py",
    "test_solve.py",
    "test_frontier.py",
    "test_cluster.py",
    "test_any_scale.py",
)


def pytest_configure(config):
    config.option.loadscopereorder = False  # xdist would start with the files that have the most tests


def pytest_collection_modifyitems(items):
    def rank(item):
        name = item.nodeid.removeprefix("tests/")
        return next((at for at, start in enumerate(LONGEST_FIRST) if name.startswith(start)), len(LONGEST_FIRST))

    items.sort(key=rank)
    gc.freeze()  # all that is imported by now stays, so the collector need not go through it again


@pytest.fixture(scope="session")
def shandong():
    return load_case("shandong")


@pytest.fixture(scope="session")
def runner():
    """Solves in this process, one at a time."""
    with ThreadPoolExecutor(1) as executor:
        yield Runner(executor, 1, 60)
