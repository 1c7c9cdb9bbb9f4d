import io
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from model import InputError, NoPlan, build_out, load_case
from model.formulation.horizon import build_horizon, even_totals
from model.language.i18n import speaking
from model.report.build_out import sentences as said
from model.report.build_out.exports import WRITERS
from model.report.build_out.plants import plants_finding
from model.report.exports.plan_document import no_plan_text
from model.solving.budget import Budget
from model.solving.build_out import improving
from model.solving.build_out.min_uptime import siting_in
from model.solving.heuristic.routing import Router
from model.studies import build_out as study
from model.studies.build_out import OwnPlans, plan_build_out
from tests.support.cases import HOSTILE_NAMES, TINY, case_of, renamed, write_folder
from tests.support.cli import run, run_json
from tests.support.paths import REFERENCE
from tests.support.years import assert_valid_schedule, installs_of, random_years, tiny_years

# Two dismantling sites that each need 100 t to run, and hold 500 t.
TWO_PLANTS = TINY["sites"].replace("2000,2,100,\n", "2000,2,100,500\nT2,dismantling,Barry,36,118,2500,2,100,500\n")


@pytest.fixture(autouse=True)
def short_rounds(monkeypatch):
    """On cases this small, the search has nothing to find in its time."""
    monkeypatch.setattr(study, "_LEAST_ROUND_SECONDS", 0.01)


def planned(runner, case, seconds=60, **settings):
    *_, last = plan_build_out(build_horizon(case, case.scenario(settings)), runner, seconds)
    return last


def test_the_reference_totals_are_proven(runner):
    case = load_case(REFERENCE / "years")
    usual = planned(runner, case)
    assert (usual.result.status, usual.result.total) == ("optimal", approx(14_922_696.81, abs=0.01))
    at_once = usual.without_waiting
    assert (at_once.scenario.max_wait, at_once.status, at_once.total) == (0, "optimal", approx(14_173_547.78, abs=0.01))
    assert "it costs 749,149 CNY more" in said.waiting_finding(case, usual, usual.result)
    others = {26_778_570.60: {"site_life": 1}, 17_002_528.05: {"scrap_model": "early_loss", "later_installs": 1}}
    for total, settings in others.items():
        steps = plan_build_out(build_horizon(case, case.scenario(settings)), runner)
        proven = next(step.result for step in steps if step.result.status == "optimal")
        assert proven.total == approx(total, abs=0.01)


@pytest.mark.parametrize("seed", range(24))
def test_a_random_build_out_passes_the_audit_and_so_does_each_fix(runner, seed):
    case, settings, added = random_years(seed)
    found = planned(runner, case, **settings)
    if isinstance(found.result, NoPlan):
        assert found.result.status == "infeasible" and found.result.reasons[0].startswith(("In 20", "By 20"))
        schedules = [planned(runner, case, **settings | dict(fix)).result for fix in found.result.fixes]
    else:
        schedules = [found.result]
    for schedule in schedules:
        assert schedule.status == "optimal"
        assert_valid_schedule(case, schedule, added)


def test_the_audit_notices_a_short_life_and_uneven_waiting(runner):
    case, added = tiny_years(900, 0, 0, 300), {"A": [9, 0, 0, 3]}
    schedule = planned(runner, case, max_wait=0, site_life=1).result
    assert_valid_schedule(case, schedule, added)
    for wrong in ({"site_life": 2}, {"max_wait": 1}, {"discount_rate": 0.06}):
        with pytest.raises(AssertionError):
            assert_valid_schedule(case, replace(schedule, scenario=schedule.scenario.changed(wrong)), added)


@pytest.mark.parametrize("life", [1, 2, 3])
def test_the_proven_schedule_is_the_best_of_all(life):
    case = tiny_years(300, 900, 400, 300, sites=TWO_PLANTS)
    horizon = build_horizon(case, case.scenario({"max_wait": 0, "site_life": life, "closed_sites": "C2"}))
    routers, costs = [Router(network) for network in horizon.networks], []
    runs = ["".join(run) for run in product("01", repeat=4)]
    lives = [run for run in runs if all(len(stint) in (0, *range(life, 5)) for stint in run.split("0")[:-1])]
    for first, second in product(lives, repeat=2):
        years = [np.array([1, 0, int(a), int(b), 1, 1]) > 0 for a, b in zip(first, second, strict=True)]
        routings = [router.route(siting_in(router.network, year)) for router, year in zip(routers, years, strict=True)]
        if all(routings):
            costs.append(sum(routing.cost / 1.05**at for at, routing in enumerate(routings)))
    found = improving.prove(horizon, None, Budget.of(60))
    assert found.schedule.siting_cost == approx(min(costs)) == approx(found.bound)


@pytest.mark.parametrize(
    ("arriving", "wait", "handled"),
    [
        ([9, 0, 0, 3], 0, [9, 0, 0, 3]),
        ([9, 0, 0, 3], 1, [4.5, 4.5, 0, 3]),
        ([9, 0, 0, 3], 9, [3, 3, 3, 3]),
        ([1, 2, 9, 1], 3, [1, 2, 5, 5]),
        ([0, 0], 2, [0, 0]),
    ],
)
def test_waiting_evens_out_the_years(arriving, wait, handled):
    assert even_totals(np.array(arriving, dtype=float), wait) == approx(handled)


def test_shandongs_years_repeat(shandong):
    horizon = build_horizon(shandong, shandong.scenario({"first_year": 2040, "last_year": 2060}))
    assert len(set(horizon.first_alike)) == 6 and horizon.years[horizon.peak] == 2048
    assert horizon.handled.sum(axis=1).max() == approx(851_600, abs=50)


def test_the_automatic_years_skip_a_trickle_and_end_with_the_scrap():
    def years(*tonnes, **settings):
        case = tiny_years(*tonnes)
        return build_horizon(case, case.scenario(settings)).years

    assert years(150, 100, 10_000, max_wait=0) == range(2036, 2038)  # 2% of the peak
    assert years(60, 60, 60, 900, max_wait=2) == range(2037, 2041)  # dismantling gets 80%, and needs 100 t
    assert years(0, 0) == range(2060, 2061)


@pytest.mark.parametrize(
    ("name", "settings", "words"),
    [
        ("shandong", {"first_year": 2040, "last_year": 2100}, "61 years, and the limit is 60"),
        ("shandong", {"first_year": 2070}, "last_year must be set"),
        ("shandong", {"objective": "emissions"}, "Set objective to cost"),
    ],
)
def test_a_refusal_says_what_to_change(name, settings, words):
    with pytest.raises(InputError, match=words):
        build_out(load_case(name), **settings)


def test_a_case_too_large_for_its_years_or_with_no_installs_is_refused(shandong, monkeypatch):
    monkeypatch.setattr("model.formulation.horizon.MOST_LANE_YEARS", 15_000)
    with pytest.raises(
        InputError, match=r"22 years\. With its 1,\d+ possible lanes, this case can be planned over 1\d at"
    ):
        build_out(shandong)
    with pytest.raises(InputError, match="Add an installs table"):
        build_out(case_of(TINY))


def test_a_site_that_must_stay_open_can_miss_its_minimum(runner):
    case, settings = tiny_years(300, 1000, 600, 200, sites=TWO_PLANTS), {"max_wait": 0, "site_life": 4}
    result = planned(runner, case, **settings).result
    assert result.reasons == [
        "In 2038: Dismantling gets only 160 t. The sites that earlier years need stay open for 4 years, and need more "
        "than that to run."
    ]
    assert {"site_life": 3} in result.fixes and {"max_wait": 1} in result.fixes and {"last_year": 2037} in result.fixes
    assert all(planned(runner, case, **settings | dict(fix)).result.status == "optimal" for fix in result.fixes)


def test_a_year_over_the_cap_is_named(runner):
    found = planned(runner, case := tiny_years(300, 900), max_wait=0, emission_cap=2)
    assert found.result.reasons[0].startswith("In 2036: Haulage must emit at least")
    assert any("emission_cap" in fix for fix in found.result.fixes)
    assert "Any one of these changes" in no_plan_text(case, found.result)


def test_with_no_time_there_is_still_a_schedule_and_no_false_proof(runner, shandong):
    schedule = planned(runner, shandong, 0, first_year=2040, last_year=2060).result
    assert schedule.status == "feasible" and schedule.bound <= 56_386_585_399 <= schedule.total


def test_years_are_solved_once_for_all_the_levers_that_leave_them_alone(runner, monkeypatch):
    case, known, solved = tiny_years(300, 900), OwnPlans(), []
    monkeypatch.setattr(study, "own_plan", lambda *given: solved.append(given[1]) or improving.own_plan(*given))

    def count(**settings):
        solved.clear()
        list(plan_build_out(build_horizon(case, case.scenario({"max_wait": 0, **settings})), runner, known=known))
        return len(solved)

    assert count() and not count(storage_cost=5, site_life=2, discount_rate=0.1) and count(freight_rate=1)


def test_the_level_fee_is_discounted_net_cost_over_discounted_tonnes(runner):
    materials = (
        "material,crystalline_share,thin_film_share,recovery_yield,avoided_kg_per_kg,price_per_t\nGlass,1,1,1,2,50"
    )
    case = tiny_years(900, 100, materials=materials)
    schedule = planned(runner, case, last_year=2036, storage_cost=10, discount_rate=0.25, treatment_emissions=0).result
    # 500 t in each year, of which 200 t are sold. 400 t wait for a year.
    network = 8_500 + 500 + 400 * 2 + 200 * 3 + 300 * 4 + 0.5 * (400 * 10 + 100 * 20 + 200 * 30 + 200 * 40)
    assert schedule.level_fee_per_t == approx(((network - 200 * 50) * 1.8 + 4_000) / (500 * 1.8))
    assert schedule.level_fee_with_removal_per_t - schedule.level_fee_per_t == approx(100 * (900 + 80) / 900)
    assert schedule.net_emissions_t == approx(2 * (2 - 400))


def test_the_words_and_files_tell_the_schedule(runner):
    tables = renamed(TINY | {"sites": TWO_PLANTS}, HOSTILE_NAMES)
    case = case_of(tables, installs=installs_of({"A": [0, 3, 10, 8], "B": [0] * 4}))
    found = planned(runner, case, first_year=2035, last_year=2038, max_wait=1)
    assert said.finding(case, found.result).startswith("This plan must collect 100% of the scrap from 2035 to 2038")
    assert plants_finding(case, found.result).startswith("In 2036, a plant should open near")
    sheets = pd.read_excel(io.BytesIO(WRITERS[".xlsx"](case, found, found.result)), None, engine="calamine")
    assert sorted(sheets["Schedule"]["First year"].astype(int)) == [2036] * 4 + [2037]
    assert sheets["Costs"].iloc[:, -1].sum() == approx(found.result.total)
    with speaking("zh"):
        page = WRITERS[".html"](case, found, found.result).decode()
    assert "2036年" in page and "<b>x</b>" not in page and "&lt;b&gt;x" in page


def test_the_command_prints_the_contract(tmp_path):
    folder = write_folder(tmp_path / "tiny", TINY | {"installs": installs_of({"A": [9, 0, 3], "B": [0] * 3})})
    found = run_json("build-out", folder, "--workers", "1", "--set", "max_wait=1", "--out", tmp_path / "plan.xlsx")
    assert (found["status"], found["settings"]["first_year"], found["peak_year"]) == ("optimal", 2035, 2035)
    rows = [[round(year[key]) for key in ("year", "scrap_t", "handled_t", "stored_t")] for year in found["years"]]
    assert rows == [[2035, 900, 450, 450], [2036, 0, 450, 0], [2037, 300, 150, 150], [2038, 0, 150, 0]]
    assert set(found["years"][0]["costs"]) == {"fixed", "removal", "transport", "processing", "carbon", "storage"}
    assert found["without_waiting"]["status"] == "infeasible" and (tmp_path / "plan.xlsx").exists()
    assert run_json("build-out", folder, "--set", "last_year=2150", status=2)["status"] == "invalid"
    assert run("build-out", folder, "--out", "plan.geojson").exit_code == 2
    none = run("build-out", folder, "--time-limit", "0", "--set", "max_dismantling=0")
    assert none.exit_code == 1 and "In 2035: Dismantling must take" in none.stdout
