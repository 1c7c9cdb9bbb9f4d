"""Sweeps, futures, and how a batch runs."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pytest import approx

from model import InputError, solve
from model.case.presets import hold
from model.report.studies import robust_report, sweep_report
from model.service.background import Request, Studies
from model.service.workers import WorkerPool
from model.studies import sweeps, variants
from model.studies.futures import draw_futures, usual_ranges
from model.studies.robustness import CandidatePlan, Failure, Robustness, pricing_task, study_robustness
from model.studies.runner import Runner, StoppedError
from model.studies.variants import SweepResult, Variant, solve_variants
from tests.support.cases import BAVARIA, TINY, case_of

STILL = {"scrap_spread": (0, 0), "dismantling_rate": (0.8, 0.8), "remanufacturing_rate": (0.5, 0.5)}
STILL |= {"freight_rate": (0.5, 0.5), "fixed_cost_scale": (1, 1), "carbon_price": (100, 100)}


def test_a_sweep_equals_direct_solves_and_marks_what_has_no_plan(runner):
    case = case_of(BAVARIA)
    grid = sweeps.grid(case, case.default_scenario, {"carbon_price": [0, "5000"], "max_collection": [0, 1, 2]})
    *partial, batch = solve_variants(case, grid, runner)
    assert [len(step.outcomes) for step in partial] == [1, 2, 3, 4, 5]
    for variant, outcome in batch.solved:
        direct = solve(case, **variant.settings)
        assert (outcome.status, outcome.total) == (direct.status, approx(getattr(direct, "total", None)))
    assert sweep_report.batch_caveat(batch) == "The sign × means “No plan”, which applies to 2 of the 6 results."
    assert list(sweep_report.sweep_chart(case, batch, sweep_report.MEASURES["cost"], 300).data[1].text).count("×") == 2


def test_the_tornado_ranks_by_effect(runner):
    """Removal is 100,000 of the tiny case's total, so a fifth of it is 20,000. Only the scrap itself moves more."""
    case = case_of(TINY)
    *_, batch = solve_variants(case, sweeps.tornado(case.default_scenario), runner)
    lower, higher = sweep_report.tornado_chart(case, batch, sweep_report.MEASURES["gross"], 300).data
    assert lower.y[:2] == ("Total scrap", "Taking modules down: cost")
    assert (lower.x[1], higher.x[1]) == (approx(-20_000), approx(20_000))


def test_futures_are_a_seeded_latin_hypercube(shandong):
    scenario = shandong.default_scenario
    futures, same, other = (draw_futures(shandong, scenario, {}, 20, seed) for seed in (1, 1, 2))
    assert [f.settings for f in futures] == [f.settings for f in same] != [f.settings for f in other]
    for key, (low, high) in usual_ranges(shandong, scenario).items():
        assert sorted(int(20 * (future.settings[key] - low) / (high - low)) for future in futures) == list(range(20))
    for future in futures:
        assert future.network(shandong).scrap.sum() == approx(future.settings["scrap_scale"] * 76 * 5974.7)
        assert np.ptp(future.scrap_factors) > 0


@pytest.mark.parametrize("ranges", [{"colour": (0, 1)}, {"dismantling_rate": (0.5, 1.5)}, {"freight_rate": (2, 1)}])
def test_a_bad_range_is_named(shandong, ranges):
    with pytest.raises(InputError, match=next(iter(ranges))):
        draw_futures(shandong, shandong.default_scenario, ranges, 5, 0)


def test_failures_are_counted_and_never_averaged_away(runner):
    """C1 holds 1,100 t. Alone it is the cheapest, but it fails in the 3 of 10 futures above that."""
    case = case_of(TINY, sites=TINY["sites"].replace("5000,1,0,", "5000,1,0,1100").replace("30000", "90000"))
    scenario = case.default_scenario
    futures = draw_futures(case, scenario, STILL | {"scrap_scale": (0.75, 1.25)}, 10, 0)
    *_, study = study_robustness(case, scenario, futures, runner)
    [current] = (bet for bet in study.candidates if bet.is_current)
    assert (current.failures, current.worst_regret, current.best_in) == (3, 0, 7)
    assert study.recommended.failures == 0 and "C2" in study.recommended.sites
    assert study.open_shares["C2"] == 0.3
    assert robust_report.recommendation(case, study).endswith("The current plan can handle 7 of them.")


def test_regret_equals_holding_the_sites(runner):
    case = case_of(BAVARIA)
    ranges = {"scrap_scale": (1, 1), "scrap_spread": (0, 0), "freight_rate": (0.01, 1)}
    futures = draw_futures(case, case.default_scenario, ranges, 8, 0)
    *_, study = study_robustness(case, case.default_scenario, futures, runner)
    assert len(study.candidates) > 1
    for bet in study.candidates:
        regrets = [
            solve(case, f.scenario, **hold(case, bet.sites)).total - solve(case, f.scenario).total for f in futures
        ]
        assert (bet.worst_regret, bet.mean_regret) == approx((max(regrets), np.mean(regrets)), abs=0.01)


def test_futures_with_no_plan_count_against_every_plan(runner):
    case = case_of(TINY)
    futures = draw_futures(case, case.default_scenario, STILL | {"scrap_scale": (0, 0.25)}, 4, 0)
    *_, study = study_robustness(case, case.default_scenario, futures, runner)
    assert study.futures.count("infeasible") == 2 and {bet.failures for bet in study.candidates} == {2}


def test_one_failed_solve_does_not_lose_the_rest(runner, monkeypatch):
    def fragile(network, *rest, real=variants.solve_network):
        return 1 / 0 if network.scenario.carbon_price == 2 else real(network, *rest)

    monkeypatch.setattr(variants, "solve_network", fragile)
    case = case_of(TINY)
    *_, batch = solve_variants(case, sweeps.grid(case, case.default_scenario, {"carbon_price": [1, 2, 3]}), runner)
    assert [outcome.status for _, outcome in batch.solved] == ["optimal", "failed", "optimal"]


def test_a_stop_leaves_the_rest_unstarted():
    started = []
    with ThreadPoolExecutor(1) as executor, pytest.raises(StoppedError):
        runner = Runner(executor, 2, 1)
        for _ in runner.each(started.append, ((at,) for at in range(100))):
            runner.stop.set()
    assert 1 <= len(started) <= 2


def test_equal_studies_run_once_and_stop_with_their_last_watcher(shandong):
    runners, began = [], threading.Event()

    def steps(runner, _so_far):
        runners.append(runner)
        began.set()
        runner.stop.wait(60)
        yield SweepResult([], {})

    with WorkerPool(1) as pool:
        studies = Studies(pool)
        study = studies.join(Request("slow", shandong, (), steps), "Ann")
        assert studies.join(Request("slow", shandong, (), steps), "Bo") is study and began.wait(60)
        study.leave("Ann")
        assert not runners[0].stop.is_set()
        study.leave("Bo")
        assert runners[0].stop.is_set() and len(runners) == 1


def test_a_bet_says_why_it_fails(runner):
    sites = TINY["sites"].replace("2000,2,100,\n", "2000,2,700,900\nT2,dismantling,Barry,36,118,90000,2,0,900\n")
    case = case_of(TINY, sites=sites)
    futures = [Variant({}, case.default_scenario, np.full(2, scale)) for scale in (0.5, 1, 1.2, 1.5)]
    *_, study = study_robustness(case, case.default_scenario, futures, runner)
    [alone] = (bet for bet in study.candidates if "T1" in bet.sites and "T2" not in bet.sites)
    assert alone.failures == 3 and alone.to_dict()["reasons"] == [
        "Dismantling must take up to 1,200 t, and its sites hold 900 t. That happens in 2 of the futures.",
        "Dismantling gets as little as 400 t, and its sites need 700 t to run. That happens in 1 of the futures.",
    ]
    capped = Variant({}, case.scenario({"emission_cap": 0.001}))
    assert pricing_task(case, capped, [alone.sites]) == [[Failure("cap")]]


def test_the_smaller_plan_that_is_nearly_as_safe_is_named():
    def bet(sites, failures, regret):
        return CandidatePlan(tuple(map(str, range(sites))), False, 1, failures, regret, regret)

    bets = [bet(35, 0, 90), bet(26, 1, 20), bet(27, 1, 25), bet(20, 9, 5), bet(9, 30, None)]
    study = Robustness(None, 1, bets, 30)
    assert study.worthwhile == [bets[0], bets[1], bets[3]]
    smaller = robust_report.smaller_finding(case_of(TINY), study)
    assert smaller.startswith("Option 2 is nearly as safe and smaller") and smaller.endswith("can handle 29 of them.")
    assert Robustness(None, 1, [bets[0], bets[3]], 30).nearly_as_safe is None
