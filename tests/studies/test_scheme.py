"""Settings by year, and a scheme with its fund."""

import json
import random
from datetime import date

import pytest
from click.testing import CliRunner
from pytest import approx

from model import InputError, Scenario, build_out, load_case, scheme, solve
from model.cli import main
from model.files.editing.currency import in_currency
from model.files.editing.edits import with_settings
from model.files.links import apply_leniently, link_query
from model.files.scenario_files import read_scenario_file, write_scenario_file
from model.formulation.fund import fund_of
from model.formulation.horizon import build_horizon
from model.formulation.plan import NoPlan
from model.language.i18n import speaking
from model.report.build_out import levy, plants
from model.report.build_out.exports import WRITERS
from model.solving.budget import Budget
from model.solving.build_out.improving import prove
from model.studies.build_out import plan_build_out
from model.studies.levy_ranges import swings
from model.studies.scheme import as_scheme
from tests.support.audit import assert_valid
from tests.support.cases import TINY, case_of, with_random_alternatives, write_folder
from tests.support.cli import run
from tests.support.paths import ROOT
from tests.support.years import random_years, selling_again, tiny_years

SCHEME = ROOT / "tests" / "data" / "reference" / "scheme"
YEARS = {"first_year": 2035, "last_year": 2037, "site_life": 1, "carbon_price": 0}


def planned(case, scenario, runner):
    *_, found = plan_build_out(build_horizon(case, as_scheme(case, scenario)), runner)
    return found


def test_a_path_is_the_plain_value_then_straight_lines_then_level():
    scenario = Scenario(**{"landfill_tax": 7, "landfill_tax@2030": "100", "landfill_tax＠2034": 300.0})
    assert [scenario.in_year(year).landfill_tax for year in (2029, 2030, 2031, 2034, 2050)] == [7, 100, 150, 300, 300]
    assert scenario.changed({"landfill_tax@2030": None}).paths == {"landfill_tax": {2034: 300}}
    assert scenario != scenario.without_paths() == Scenario(landfill_tax=7)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"site_life@2030": 3}, "site_life cannot differ by year"),
        ({"lifetime@2030": 3}, "lifetime cannot differ by year"),
        ({"collection_target@2030": 1.2}, "collection_target@2030 cannot be “1.2”. Use a share"),
        ({"collection_target@soon": 1}, "“soon” in collection_target@soon is not a year"),
        ({"colection_target@2030": 1}, "Did you mean collection_target"),
        ({"collection_target@2030": 1, "collection_target@ 2030": 0.5}, "given twice for 2030"),
    ],
)
def test_a_bad_point_is_refused(settings, words):
    with pytest.raises(InputError, match=words):
        Scenario(**settings)


@pytest.mark.parametrize(
    "options",
    [
        ["--target", "2030=0.3,2030=0.5"],
        ["--target", "2030=0.3", "--set", "collection_target@2030=1"],
        ["--set", "landfill_tax@2030=1"] * 2,
    ],
)
def test_a_year_typed_twice_is_refused(options):
    result = CliRunner().invoke(main, ["scheme", str(SCHEME), *options])
    assert result.exit_code == 2 and "given twice for 2030" in result.output


def test_paths_go_through_the_settings_table_links_and_another_currency():
    case = case_of(TINY, settings=TINY["settings"] + "currency,CNY\nLandfill tax@2030,80\ncollection_target@2030,60%\n")
    assert case.default_scenario.points == {"collection_target@2030": 0.6, "landfill_tax@2030": 80}
    assert in_currency(case, "EUR", 8).default_scenario.points["landfill_tax@2030"] == 10
    moved = case.scenario({"landfill_tax@2030": None, "sale_price@2040": 5})
    query = link_query("tiny", case, moved)
    assert apply_leniently(case, {key: value for key, value in query.items() if key != "case"}) == (moved, [])
    assert with_settings(case, moved.differences(case.default_scenario)).default_scenario == moved
    with pytest.raises(InputError, match="also appears in row"):
        case_of(TINY, settings=TINY["settings"] + "landfill_tax@2030,80\nlandfill_tax@2030,60\n")


def test_one_year_takes_its_own_values_and_a_fix_acts_there():
    case, path = case_of(TINY), {"collection_target@2040": 0.8, "collection_target@2044": 1, "collection_rate": 0.5}
    result = solve(case, **path)
    assert result.fixes == ({"collection_rate": approx(0.9)}, {"collection_target@2042": 0.5})
    assert all(solve(case, **path | fix).status == "optimal" for fix in result.fixes)
    assert "start only in 2050" in solve(case, **{"landfill_tax@2050": 5}).warnings[0]
    assert "in place of its single value" in solve(case, **{"freight_rate@2030": 5, "freight_rate": 1}).warnings[0]


def test_nothing_waits_where_the_years_are_steered_differently():
    case = tiny_years(3000, 500, 500)
    assert build_horizon(case, case.scenario(YEARS | {"landfill_tax@2036": 9})).waiting.any()
    assert not build_horizon(case, case.scenario(YEARS | {"freight_rate@2036": 9})).waiting.any()


def test_a_scheme_starts_next_year_for_twenty_years_with_no_backlog():
    asked = as_scheme(case := tiny_years(1000), case.default_scenario)
    assert (asked.first_year - date.today().year, asked.last_year - asked.first_year, asked.backlog) == (1, 19, 0)


def test_the_levy_on_paper(runner):
    case = selling_again([100, 50, 200])
    settings = YEARS | {"collection_target": 1, "discount_rate": 0, "admin_cost": 1000, "opening_fund": 500}
    fund = fund_of(case, schedule := planned(case, case.scenario(settings), runner).result)
    outlay = solve(case, scrap_model="fixed_life", year=2035).network_cost + 1000
    assert [year.outlay for year in fund.years] == approx([outlay] * 3)
    assert fund.levy.level_per_w == approx((2 * outlay - 500) / 150e6)  # the second year is the tightest
    assert [year.fund_balance for year in fund.years] == approx([(outlay + 500) / 3, 0, (5 * outlay - 2000) / 3])
    assert (fund.standing_t, fund.levy.deposit_per_w) == approx((35_000, outlay / 1000 * 100 / 1e6))
    assert {round(sum(parts), 3) for parts in levy.who_pays(schedule, fund).values()} == {round(3 * outlay, 3)}


def test_with_no_sales_yet_it_gives_the_opening_fund_that_works(runner):
    case = selling_again([0, 50, 50])
    scenario = case.scenario(YEARS | {"collection_target": 1})
    fund = fund_of(case, schedule := planned(case, scenario, runner).result)
    assert fund.levy.level_per_w is fund.years[0].pay_as_you_go_per_w is None
    assert levy.levy_finding(case, schedule, fund).startswith("No levy can pay")
    funded = planned(case, scenario.changed({"opening_fund": fund.levy.opening_fund_needed}), runner).result
    assert fund_of(case, funded).levy.level_per_w > 0


def test_an_owner_who_could_sell_is_paid_for_a_module(runner):
    case = selling_again([100] * 3)
    settings = YEARS | {"collection_target": 1, "sold_share": 1, "sale_price": 30}
    for pays in ("all", "gap"):
        schedule = planned(case, case.scenario(settings | {"fund_pays": pays}), runner).result
        assert fund_of(case, schedule).years[0].outlay == approx(schedule.years[0].plan.network_cost + 30 * 1000)


def test_a_path_that_cannot_be_met_names_its_first_year_and_a_fix(runner):
    case = selling_again([100] * 3)
    scenario = case.scenario(
        YEARS | {"collection_rate": 0.6, "collection_target@2035": 0.5, "collection_target@2037": 0.9}
    )
    result = planned(case, scenario, runner).result
    assert result.reasons == ["In 2036: The target is to collect 70%, but at most 60% can be collected (τ)."]
    assert {"collection_target@2037": 0.6} in result.fixes
    assert all(planned(case, scenario.changed(fix), runner).result.status == "optimal" for fix in result.fixes)


def test_a_closure_is_said_and_investment_follows_size(runner):
    case = tiny_years(1000, 3000, 0)
    schedule = planned(case, case.scenario(YEARS | {"collection_target": 1}), runner).result
    assert (
        plants.plants_finding(case, schedule)
        == "In 2035, a plant should open near Alton. The one near Alton closes in 2037."
    )
    assert [[(one.size_t, one.investment) for one in year.plants] for year in schedule.years] == [
        [approx((400, 400 * 4060), rel=0.01)],
        [approx((1200, 800 * 4060), rel=0.01)],
        [],
    ]


@pytest.mark.parametrize("seed", range(24))
def test_the_search_has_the_optimum_of_all_the_years_at_once(seed, runner):
    rng, (plain, settings, _) = random.Random(seed), random_years(seed)
    case, first = with_random_alternatives(plain, seed), settings["first_year"]
    most = settings["collection_rate"]
    paths = {f"collection_target@{first}": most * rng.random(), f"collection_target@{first + 2}": most}
    paths |= {f"{key}@{first + 1}": rng.random() for key in ("processing_cost_scale", "material_price_scale")}
    paths |= {f"recovery_standard@{first + 2}": rng.choice([0, 0.3]), "backlog": rng.random(), "emission_cap": None}
    scenario = case.scenario(settings | paths)
    result, whole = (
        planned(case, scenario, runner).result,
        prove(horizon := build_horizon(case, as_scheme(case, scenario)), None, Budget.of(60)),
    )
    if isinstance(result, NoPlan):
        assert (result.status, whole.schedule) == ("infeasible", None)
        return
    assert (result.status, result.total) == ("optimal", approx(whole.schedule.total, rel=1e-6, abs=1e-3))
    for year, scrap in zip(result.years, horizon.handled, strict=True):
        assert_valid(case, year.plan, dict(zip(case.zones["id"], scrap, strict=True)), may_idle=True)


def test_the_command_and_python_agree_and_the_files_are_written_in_both_languages():
    options = ["--target", "2028=30%,2030=0.85", "--set", "last_year=2030", "--workers", "1", "--json"]
    printed = json.loads(CliRunner().invoke(main, ["scheme", str(SCHEME), *options]).stdout)
    found = scheme(case := load_case(SCHEME), target={2028: 0.3, 2030: "85%"}, last_year=2030, workers=1)
    assert printed["levy"] == approx(found.to_dict()["levy"]) and printed["levy"]["level_per_module"] > 0
    assert [year["target"] for year in printed["years"]] == approx([0.3, 0.575, 0.85])
    assert {"id", "exists", "process", "tonnes", "investment", "size_t"} == set(printed["years"][0]["plants"][0])
    brief = WRITERS[".html"](case, found._study, found, found.fund).decode()
    assert "on each new module pays for collecting 30% in 2028, rising to 85% in 2030." in brief
    assert "Module lifetime" in [str(swing.label) for swing in swings(case, found)]
    with speaking("zh"):
        assert WRITERS[".xlsx"](case, found._study, found, found.fund)[:2] == b"PK"


def test_a_build_out_names_the_fund_as_unused():
    found = build_out(tiny_years(1000), admin_cost=5, workers=1)
    assert found.warnings[0] == "Not used here: “Running the fund”. Only a scheme has a fund."


def test_paths_are_kept_in_a_scenario_file_and_can_be_swept(tmp_path):
    case = case_of(TINY, settings=TINY["settings"] + "landfill_tax@2030,80\n")
    moved = case.scenario({"landfill_tax@2030": None, "freight_rate@2040": 2})
    assert case.scenario(read_scenario_file("s.json", write_scenario_file(case, {"A": moved})).pick(None)) == moved
    swept = run("sweep", write_folder(tmp_path / "tiny", TINY), "--vary", "freight_rate@2040=1,2", "--workers", "1")
    assert "Freight rate in 2040" in swept.stdout
