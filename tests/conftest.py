import gc
import os
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from hypothesis import settings

from model import load_case
from model.studies.runner import Runner

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
pytest.register_assert_rewrite("tests.support")
os.environ["PVLOOP_DEBUG"] = "1"  # so that a crash cannot pass for a refusal
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # in the processes that tests start, where idle threads would spin
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each of them would compile pvloop again


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="Run every seed and every large proof, as CI does.")


def pytest_configure(config):
    config.addinivalue_line("markers", "thorough: a large proof or an install, which runs only with --all")
    config.addinivalue_line("markers", "long: a file that takes long, and so is started early")
    config.option.loadscopereorder = False  # xdist would start with the files that have the most tests


def _quarter_of_the_seeds(items):
    """Two in each eight, so that odd and even ones remain. A test with few seeds keeps them all."""
    by_test = defaultdict(list)
    for item in items:
        if "seed" in getattr(getattr(item, "callspec", None), "params", ()):
            by_test[item.path, item.originalname].append(item)
    many = (seeded for seeded in by_test.values() if len(seeded) >= 8)
    left_out = {item for seeded in many for at, item in enumerate(seeded) if at % 8 not in (0, 5)}
    return [item for item in items if item not in left_out]


def pytest_collection_modifyitems(config, items):
    """The longest go first, so that the workers end together. The browser's stay side by side, to share a server."""

    def rank(item):
        is_of_the_whole = item.path.parent == Path(__file__).parent  # the releases' files, which take no new mark
        return "browser" not in item.fixturenames, not (is_of_the_whole or item.get_closest_marker("long"))

    if not config.getoption("--all"):
        kept = [item for item in _quarter_of_the_seeds(items) if not item.get_closest_marker("thorough")]
        config.hook.pytest_deselected(items=list(set(items) - set(kept)))
        items[:] = kept
    items.sort(key=rank)
    gc.freeze()  # all that is imported by now stays, so the collector need not go through it again
    gc.set_threshold(50_000)


@pytest.fixture(scope="session")
def shandong():
    return load_case("shandong")


@pytest.fixture(scope="session")
def runner():
    """Solves in this process, one at a time."""
    with ThreadPoolExecutor(1) as executor:
        yield Runner(executor, 1, 60)
