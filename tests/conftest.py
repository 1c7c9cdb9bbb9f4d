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
pytest.register_assert_rewrite("tests.support")
os.environ["PVLOOP_DEBUG"] = "1"  # so that a crash cannot pass for a refusal
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # in the processes that tests start, where idle threads would spin
os.environ["PVLOOP_NO_PREPARING"] = "1"  # or it would take the cores from the next test
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each of them would compile pvloop again


def pytest_configure(config):
    config.addinivalue_line("markers", "long: a file that takes long, and so is started early")
    config.option.loadscopereorder = False  # xdist would start with the files that have the most tests


def pytest_collection_modifyitems(items):
    """The longest go first, so that the workers end together. The browser's stay side by side, to share a server."""

    def rank(item):
        is_of_the_whole = item.path.parent == Path(__file__).parent  # the releases' files, which take no new mark
        return "browser" not in item.fixturenames, not (is_of_the_whole or item.get_closest_marker("long"))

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
