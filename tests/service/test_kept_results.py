"""Nothing is solved twice, and nothing kept is trusted further than it should be."""

import os
import pickle
import sqlite3
import zlib
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from model import load_case, solve
from model.files.editing.edits import with_settings
from model.service import background, page_studies
from model.service.background import Request, Studies
from model.service.cache import Cache
from model.service.store import limits
from model.service.store import results as keeping
from model.service.store.results import Results
from model.service.store.store import Store
from model.studies.variants import Variant, solve_variants
from tests.support.cases import QUICK_SHANDONG, TINY, case_of
from tests.support.paths import ROOT
from tests.support.rooms import HOST, Workshop, eventually


class Pool(ThreadPoolExecutor):
    size = 1


@pytest.fixture(scope="module")
def tiny():
    return case_of(TINY)


@pytest.fixture
def restart(tmp_path):
    """Gives the results of a server that has just started."""
    started = []

    def start(is_public=True):
        for earlier in started:
            earlier.flush()
        started.append(Results(Store(tmp_path).database, lambda case: is_public))
        return started[-1]

    return start


def test_a_plan_comes_back_only_for_its_own_case_settings_and_version(restart, tiny, monkeypatch):
    Cache(restart()).keep(tiny, plan := solve(tiny))
    cache = Cache(restart())
    assert cache.recall(tiny, plan.scenario).to_dict() == plan.to_dict()
    assert cache.recall(tiny, plan.scenario.changed({"carbon_price": 1})) is None
    assert cache.recall(with_settings(tiny, {"freight_rate": 2}), plan.scenario) is None
    for name, other in (("BUILD", "later"), ("data_version", lambda folder: "later")):
        with monkeypatch.context() as patch:
            patch.setattr(keeping, name, other)
            assert Cache(restart()).recall(tiny, plan.scenario) is None


class Trap:
    def __init__(self, folder):
        self.folder = folder

    def __reduce__(self):
        return os.mkdir, (self.folder,)


@pytest.mark.parametrize("damage", ["cut", "flipped", "another's", "code"])
def test_a_damaged_result_is_absent(restart, tiny, tmp_path, damage):
    restart().put(tiny, "plan", solve(tiny))
    results = restart()
    with closing(sqlite3.connect(tmp_path / "work.sqlite3")) as db, db:
        [(content,)] = db.execute("SELECT content FROM result_contents")
        spoiled = {
            "cut": content[:-9],
            "flipped": content[:99] + bytes([content[99] ^ 1]) + content[100:],
            "another's": zlib.compress(pickle.dumps(("other key", 1))),
            "code": zlib.compress(pickle.dumps(Trap(str(tmp_path / "sprung")))),
        }
        db.execute("UPDATE result_contents SET content = ?", (spoiled[damage],))
    assert results.get(tiny, "plan") is None and not (tmp_path / "sprung").exists()
    results.put(tiny, "plan", 7)
    assert restart().get(tiny, "plan") == 7


def test_the_least_used_go_first(restart, tiny, monkeypatch):
    monkeypatch.setattr(limits, "MOST_RESULTS_MB", 0.1)
    results = restart()
    for number in range(20):
        results.put(tiny, number, os.urandom(9000))
        results.flush()
        results.get(tiny, 0)
    results.put(tiny, "too large", os.urandom(20_000))
    results = restart()
    kept = [key for key in (*range(20), "too large") if results.get(tiny, key)]
    assert 8 < len(kept) < 13 and kept == [0, *range(21 - len(kept), 20)]


def test_the_results_of_a_visitors_case_go_when_they_are_forgotten(restart, tmp_path):
    shop = Workshop(tmp_path)
    restart(is_public=False).put(shop.case, "plan", 7)
    assert restart().get(shop.case, "plan") == 7
    shop.store.forget(HOST)
    assert restart().get(shop.case, "plan") is None


@pytest.mark.parametrize("topic", ["policy", "frontier", "tornado", "build-out"])
def test_each_pages_study_outlasts_a_restart(restart, topic):
    case = load_case(ROOT / "tests" / "data" / "reference" / "years")
    scenario = case.default_scenario
    request = {
        "policy": lambda: page_studies.policy_request(case, scenario, 0.8),
        "frontier": lambda: page_studies.frontier_request(case, scenario, Cache()),
        "tornado": lambda: page_studies.tornado_request(case, scenario),
        "build-out": lambda: page_studies.build_out_request(page_studies.horizon_for(case, scenario), Cache()),
    }[topic]
    with Pool(1) as pool:
        first = Studies(pool, restart()).join(request(), "ann")
        eventually(lambda: not first.is_running)
    again = Studies(pool, restart()).join(request(), "ben")  # the pool is shut, so nothing can be solved
    assert first.is_complete and again.is_complete and not again.is_running
    assert repr(again.latest) == repr(first.latest)


def test_a_study_that_ran_out_of_time_is_not_kept_and_goes_on_with_more(restart, shandong, monkeypatch):
    request = Request(
        "sweep",
        shandong,
        (),
        lambda runner, _: solve_variants(shandong, [Variant({}, shandong.scenario(QUICK_SHANDONG))], runner),
    )
    with Pool(1) as pool:
        studies = Studies(pool, restart())
        with monkeypatch.context() as patch:
            patch.setattr(background, "LONG_SECONDS", 0)
            first = studies.join(request, "ann")
            eventually(lambda: not first.is_running)
        assert first.ran_out_of_time and not first.latest.count("optimal")
        assert not studies.is_finished(request) and not Studies(pool, restart()).is_finished(request)
        assert studies.join(request, "ben") is first
        again = studies.join(request, "ben", further=True)
        eventually(lambda: not again.is_running)
        assert again.latest.count("optimal") == 1 and studies.join(request, "ann", further=True) is again
