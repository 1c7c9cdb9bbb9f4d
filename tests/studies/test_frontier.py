import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

from model import solve
from model.service.cache import Cache, cached_frontier
from model.studies.frontier import trace_frontier
from tests.support.audit import assert_valid
from tests.support.cases import TINY, case_of, random_case, random_settings
from tests.support.cli import run_json
from tests.support.reference import reference_rows

pytestmark = pytest.mark.long


def test_shandong_matches_the_reference():
    found = run_json("frontier", "shandong", "--workers", 2)
    rows = reference_rows("frontier.csv")
    assert found["status"] == "optimal" and found["segments"][-1]["to_price"] == 50_000
    for segment, row in zip(found["segments"], rows, strict=True):
        for key, slack in (("from_price", 0.051), ("cost", 1), ("emissions_t", 0.051)):
            assert segment[key] == approx(float(row[key]), abs=slack)


def test_on_paper(runner):
    """A second centre costs 30,000 and saves 400 t × 100 km: 20,000 of freight and 4 t of CO₂e."""
    case = case_of(TINY)
    *_, frontier = trace_frontier(case, case.default_scenario, runner)
    assert [(s.from_price, s.to_price) for s in frontier.segments] == [(0, approx(2500)), (approx(2500), 50_000)]


@settings(max_examples=40)
@given(st.integers(0, 10_000), st.floats(0.01, 0.99))
def test_it_equals_direct_solves(runner, seed, along):
    case, cache = random_case(seed), Cache()
    scenario = case.scenario(random_settings(case, seed, strictness=0.03))
    *_, frontier = cached_frontier(cache, case, scenario, runner)
    assume(not frontier.no_plan)
    segments = frontier.segments
    assert frontier.is_proven and frontier.progress == 1
    assert [0, *(s.to_price for s in segments)] == [*(s.from_price for s in segments), 50_000]
    for segment in segments:
        price = segment.from_price + along * (segment.to_price - segment.from_price)
        direct = solve(case, scenario, carbon_price=price)
        recalled = cache.recall(case, direct.scenario)
        assert recalled.status == "optimal" and recalled.total == approx(
            direct.total, abs=2e-6 * direct.siting_cost + 1e-6
        )
        assert_valid(case, recalled)
    assert cache.recall(case, scenario.changed({"carbon_price": 50_001})) is None
    assert cache.recall(case, scenario.changed({"freight_rate": 9})) is None


def test_unproven_stretches_are_marked_and_never_recalled(shandong, runner):
    cache, hurried = Cache(), type(runner)(runner.executor, 1, seconds=0)
    *_, frontier = cached_frontier(cache, shandong, shandong.default_scenario, hurried)
    assert frontier.segments and not any(segment.is_proven for segment in frontier.segments)
    assert cache.recall(shandong, shandong.default_scenario) is None


@pytest.mark.parametrize("top", [0, 100])
def test_one_plan_throughout(runner, top):
    case = case_of(TINY)
    *_, frontier = trace_frontier(case, case.default_scenario, runner, top)
    assert [(s.from_price, s.to_price, s.is_proven) for s in frontier.segments] == [(0, top, True)]


def test_the_page_gets_a_sketch_before_any_proof(runner):
    case = case_of(TINY)
    first, *_, last = cached_frontier(Cache(), case, case.default_scenario, runner)
    assert (first.progress, first.status, last.status) == (0, "feasible", "optimal")
    assert [s.to_price for s in first.segments] == [s.to_price for s in last.segments] == [approx(2500), 50_000]
