"""Money is converted by a rate on every route, and never just relabelled."""

import pandas as pd
import pytest
from pytest import approx

from model import InputError, load_case, solve
from model.case.presets import carbon_stops, presets
from model.files.editing.currency import carried_settings, in_currency, in_currency_worth
from model.files.editing.edits import edited, with_settings
from model.files.editing.key_figures import open_ranges, read_key_figures, with_key_figures
from model.files.editing.ownership import books_cells
from model.files.scenario_files import read_scenario_file, write_scenario_file
from model.files.template import template_case
from model.files.uploads import open_upload
from model.files.writing import case_workbook
from model.report.plan.provenance import borrows_from_shandong, currency_warning
from model.service.workspace import Workspace
from model.studies.frontier import trace_frontier
from tests.support.cases import BAVARIA, TINY, booked_template, case_of, uploaded, write_folder
from tests.support.cli import run, run_json

EURO = {"currency": "EUR", "exchange_rate": 8}


@pytest.fixture(scope="module")
def template():
    return template_case()


@pytest.fixture(scope="module")
def in_euros(template):
    return in_currency(template, "EUR", 8)


def typed_over(case, settings, **tables):
    """As if its files were changed in a spreadsheet."""
    files = {name: table.to_csv(index=False) for name, table in (dict(case.tables) | tables).items() if len(table)}
    return case_of(files, settings="key,value,source\n" + settings)


def test_every_route_gives_the_same_plan_at_an_eighth_of_the_figure(template, in_euros, tmp_path):
    run("convert", "template", out := tmp_path / "euros.xlsx", "--currency", "EUR", "--rate", 8)
    places = write_folder(tmp_path / "places", {"zones": template.zones.to_csv(index=False)})
    run("convert", places, proposed := tmp_path / "proposed", "--propose-sites", "--currency", "EUR", "--rate", 8)
    rows = pd.DataFrame({"key": list(EURO), "value": list(map(str, EURO.values())), "source": ""})
    routes = {
        "function": in_euros,
        "convert": load_case(out),
        "proposal": load_case(proposed),
        "editor": edited(template, "settings", rows),
        "upload": open_upload([("settings.csv", rows.to_csv(index=False).encode())], template).case,
        "spreadsheet": typed_over(template, "currency,EUR\nexchange_rate,8"),
        "rate added later": with_settings(typed_over(template, "currency,EUR"), {"exchange_rate": 8}),
        "rate corrected": with_settings(in_currency(template, "EUR", 5), {"exchange_rate": 8}),
        "saved again": uploaded({"case.xlsx": case_workbook(in_euros)}),
    }
    assert {case.currency for case in routes.values()} == {"EUR"}
    totals = {route: 8 * solve(case).total for route, case in routes.items()}
    assert totals == approx(dict.fromkeys(routes, solve(template).total), rel=1e-6)


def test_a_downloaded_case_typed_over_has_its_prices_and_settings_converted(shandong):
    case = typed_over(shandong, "currency,EUR\nexchange_rate,8\ncarbon_price,10000,paper\nfreight_rate,0.66,")
    assert (case.default_scenario.carbon_price, case.default_scenario.freight_rate) == (1250, 0.66)
    assert case.tables["materials"]["price_per_t"][0] == 95 and case.sites["fixed_cost"][0] == 500_000


def test_a_half_replaced_row_is_left_and_named(template):
    sites = template.sites.copy()
    sites.loc[0, "fixed_cost"] = 123
    case = typed_over(template, "currency,EUR\nexchange_rate,8", sites=sites)
    assert list(case.sites["unit_cost"][:2]) == [100, 12.5] and f"check them: {sites['id'][0]}." in str(case.warnings)


def test_there_and_back_changes_no_figure(shandong):
    back = in_currency(in_currency(shandong, "EUR", 7.8), "CNY", None)
    assert back.sites.equals(shandong.sites) and back.default_scenario == shandong.default_scenario


def test_another_currency_needs_a_rate(template, in_euros, tmp_path):
    settings = in_euros.tables["settings"]
    for change in (
        lambda: with_settings(template, {"currency": "EUR"}),
        lambda: with_settings(in_euros, {"currency": "USD"}),
        lambda: edited(in_euros, "settings", settings[settings["key"] != "exchange_rate"]),
        lambda: open_upload([("settings.csv", b"key,value\ncurrency,EUR")], template),
    ):
        with pytest.raises(InputError, match="needs a rate"):
            change()
    result = run("convert", "template", out := tmp_path / "case.xlsx", "--currency", "EUR")
    assert result.exit_code == 2 and "--rate" in result.stderr and not out.exists()


@pytest.mark.parametrize("rate", [0, -1, float("nan"), float("inf")])
def test_an_impossible_rate_is_refused(template, rate):
    with pytest.raises(InputError, match="The rate cannot be"):
        in_currency(template, "EUR", rate)


def test_a_case_with_its_own_money_and_no_rate_opens_as_it_is(template):
    bavaria = case_of(BAVARIA)
    assert (bavaria.warnings, currency_warning(bavaria), bavaria.default_scenario.carbon_price) == ((), "", 80)
    assert "Sites" in currency_warning(typed_over(template, "currency,EUR"))
    nearby = TINY | {"settings": TINY["settings"] + "currency,EUR\n"}
    files = [(f"{name}.csv", text.encode()) for name, text in nearby.items()]
    assert open_upload(files, case_of(TINY)).case == case_of(nearby)


def test_presets_and_ranges_are_converted(in_euros, runner):
    paper, market = presets(in_euros).values()
    assert (paper["carbon_price"], paper["removal_cost"], market["carbon_price"]) == (1250, 0.05, 12.18625)
    assert {0, 12.18625, 1250} < carbon_stops(in_euros) and max(carbon_stops(in_euros)) == 6200
    *_, frontier = trace_frontier(in_euros, in_euros.default_scenario, runner)
    assert frontier.segments[-1].to_price == 6200


def test_moved_levers_and_kept_scenarios_are_converted(template, in_euros):
    moved = template.scenario({"carbon_price": 80, "removal_cost_distributed": 0.8, "collection_rate": 0.5})
    expected = in_euros.scenario({"carbon_price": 10, "removal_cost_distributed": 0.1, "collection_rate": 0.5})
    workspace = Workspace(template, moved)
    workspace.keep({"mine": moved})
    workspace.open(in_euros, workspace.carried_to(in_euros)[0])
    assert workspace.scenario == workspace.saved_scenarios["mine"] == expected
    workspace.open(no_rate := case_of(BAVARIA, settings="key,value\ncurrency,USD"), no_rate.default_scenario)
    assert "no rate to convert" in str(workspace.currency_notes())
    workspace.open(template, moved)
    assert workspace.saved_scenarios["mine"] == moved


def test_a_scenario_file_is_converted_or_its_money_left_out(template, in_euros):
    content = write_scenario_file(template, {"mine": template.scenario({"carbon_price": 80, "collection_rate": 0.5})})
    saved = read_scenario_file("mine.json", content)
    assert saved.in_currency_of(in_euros).pick(None)["carbon_price"] == 10
    no_rate = saved.in_currency_of(bavaria := case_of(BAVARIA)).pick(None)
    assert "carbon_price" not in no_rate and no_rate["collection_rate"] == 0.5
    assert "was converted" in str(saved.mismatch(in_euros)) and "no rate" in str(saved.mismatch(bavaria))


def test_an_assumption_goes_once_it_is_replaced(in_euros, shandong):
    assert (
        borrows_from_shandong(in_euros)
        and books_cells(in_euros).at[("settings", "value", "freight_rate"), "held"] == 0.0825
    )
    case = with_key_figures(in_euros, read_key_figures({"collection_fixed_cost": "6,150.5", "freight_rate": "0.2"}))
    assert case.sites.query("tier == 'collection'")["fixed_cost"].median() == approx(6150.5, rel=1e-3)
    assert case.default_scenario.freight_rate == 0.2
    assert open_ranges(case).keys() == {"recycling_cost", "landfill_cost"}
    with pytest.raises(InputError, match="Recycling a tonne"):
        read_key_figures({"recycling_cost": "cheap"})
    assert not borrows_from_shandong(shandong)


def test_the_command_line_names_the_assumptions(tmp_path):
    run("convert", "template", out := tmp_path / "case", "--currency", "EUR", "--rate", 8)
    notes = " ".join(run_json("check", out)["notes"])
    assert "still Shandong's assumptions: 12 of 12" in notes and "8 CNY to one EUR" in notes
    assert "only an illustration, because it uses costs assumed for Shandong" in run("solve", out).stdout


def test_the_five_figures_are_read_as_their_form_writes_them():
    typed = {"collection_fixed_cost": "120,000", "recycling_cost": "$500", "sales": "300 usd"}
    assert list(read_key_figures(typed, "USD").values()) == [120_000, 500, 300]
    for key, text, fault in (
        ("recycling_cost", "€500", "not in USD"),
        ("recycling_cost", "500元", "not in USD"),
        ("collection_fixed_cost", "120.000", "could be"),
        ("freight_rate", "1,250", "could be"),
    ):
        with pytest.raises(InputError, match=fault):
            read_key_figures({key: text}, "USD")


@pytest.mark.parametrize("currency", ["GBP", "CNY"])
def test_a_rate_can_be_given_in_the_cases_own_currency(currency):
    euros = booked_template()
    other = in_currency_worth(euros, currency, 1.25)
    assert other.currency == currency and list(other.sites["unit_cost"]) == approx(
        list(euros.sites["unit_cost"] / 1.25)
    )


def test_money_for_one_year_is_converted_too(in_euros):
    assert carried_settings({"landfill_tax@2030": "80"}, "CNY", 1, in_euros) == {"landfill_tax@2030": 10}
