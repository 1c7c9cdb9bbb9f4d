"""Cost books, and the five figures."""

import re

import pytest
from pytest import approx

from model import InputError, load_case, solve
from model.files.editing.cost_books import BOOK_FOLDER, BOOKS, line_cost, read_book, shipped_book, site_costs
from model.files.editing.costing import with_book
from model.files.editing.currency import in_currency
from model.files.editing.edits import with_settings
from model.files.editing.key_figures import key_figures, open_ranges, read_key_figures, with_key_figures
from model.files.template import template_case
from model.report.exports.downloads import WRITERS
from model.report.plan.provenance import caveat
from model.report.policy.sentences import range_finding
from model.studies.futures import draw_futures, usual_ranges
from model.studies.policy import find_policy
from tests.support.cases import BAVARIA, case_of
from tests.support.cli import run, run_json
from tests.support.published import imported, question, told

US_BOOK = (BOOK_FOLDER / "us.csv").read_text(encoding="utf-8")
PLANTS = """Plant,County,Latitude,Longitude,Capacity (MW),Start year,Module
A,Wake,35.78,-78.64,300,2014,c-si
B,Mecklenburg,35.23,-80.84,100,2015,thin-film
C,Pasquotank,36.45,-76.35,50,2016,c-si
D,Guilford,36.07,-79.79,50,2016,c-si
"""


@pytest.fixture(scope="module")
def carolina():
    return imported(PLANTS, costs="auto").case


def costs(case, column):
    return case.sites.groupby("tier")[column].max().to_dict()


@pytest.mark.parametrize("name", BOOKS)
def test_a_line_of_ten_thousand_tonnes_costs_the_books_figure(name):
    book = shipped_book(name)
    fixed, unit = site_costs(book).values()
    beta = book.figures["remanufacturing_rate"].central
    assert line_cost(fixed, unit, beta) == approx(book.figures["recycling_cost"].central, rel=0.005)
    assert {figure.label for figure in book.figures.values()} <= {"open data", "estimate", "assumption", "user"}


def test_an_import_takes_its_countrys_book_and_what_the_file_says(carolina):
    scenario = carolina.default_scenario
    assert (str(carolina.name), carolina.currency, scenario.distances) == ("North Carolina", "USD", "roads")
    assert list(carolina.zones["name"]) == ["Wake", "Mecklenburg", "Pasquotank", "Guilford"]
    assert set(carolina.zones["landfill_cost"]) == {47.6}  # though Pasquotank's plant is 10 km from Virginia
    assert (scenario.thin_film_share, scenario.pickup_scale, scenario.carbon_price) == (0.2, 2.5, 0)
    assert list(costs(carolina, "fixed_cost").values()) == [100_000, 1_610_000, 0, 538_000]
    assert carolina.tables["materials"].set_index("material")["recovery_yield"]["silver"] == 0
    finer = imported(PLANTS, costs="us", process="high_value", name="Tar Heel").case
    assert str(finer.name) == "Tar Heel" and key_figures(finer)["sales"] > 2 * key_figures(carolina)["sales"]


def test_the_book_for_china_is_shandongs_assumptions():
    table = "Town,scrap_t\nJinan,9000\nQingdao,7000"
    assert solve(imported(table, costs="auto").case, distances="straight").total == approx(
        solve(imported(table).case).total
    )


def test_a_country_with_no_book_is_asked_and_then_told():
    table = "Town,scrap_t\nNairobi,900\nMombasa,700"
    assert (question(table, costs="auto").option, question(table, costs="auto").choices) == ("costs", BOOKS)
    result = imported(table, costs="europe")
    assert "does not cover this region" in told(result) and "“Europe”" in caveat(result.case)


def test_the_commands(tmp_path):
    (plants := tmp_path / "plants.csv").write_text(PLANTS, encoding="utf-8")
    assert "add --costs us" in run("import", plants, old := tmp_path / "old.xlsx").stdout
    assert load_case(old).currency == "CNY" and run_json("import", plants, old)["fitting_book"] == "us"
    (own := tmp_path / "own.csv").write_text(US_BOOK.replace("165,860,1700", "165,430,1700"), encoding="utf-8")
    for source, book, cost in ((old, own, 430), (tmp_path / "new.xlsx", "auto", 860)):
        assert run("convert", source, new := tmp_path / "new.xlsx", "--costs", book).exit_code == 0
        assert key_figures(load_case(new))["recycling_cost"] == approx(cost, rel=0.005)
    assert "Did you mean europe?" in run("convert", old, new, "--costs", "europa").stderr


def test_what_the_user_typed_is_kept_in_the_books_currency():
    case = template_case()
    typed = with_key_figures(with_settings(case, {"dismantling_rate": 0.85}), {"collection_fixed_cost": 813_000})
    costed = with_book(typed, shipped_book("europe"))
    assert (costs(costed, "fixed_cost")["collection"], costs(costed, "unit_cost")["collection"]) == (100_000, 210)
    assert (costed.default_scenario.dismantling_rate, costed.default_scenario.remanufacturing_rate) == (0.85, 0.95)
    assert "Your own figures were kept" in str(costed.warnings)
    own = with_book(case_of(BAVARIA), shipped_book("europe"))
    assert own.sites.equals(case_of(BAVARIA).sites) and own.default_scenario.freight_rate == 0.12


def test_a_books_figures_follow_a_new_currency_but_not_a_new_rate(carolina):
    assert in_currency(carolina, "USD", 8).sites.equals(carolina.sites)
    in_euros = in_currency(carolina, "EUR", 8.13)
    assert open_ranges(in_euros)["recycling_cost"] == approx((165 * 7.19 / 8.13, 860 * 7.19 / 8.13, 1700 * 7.19 / 8.13))


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (",USD,", ",DOLLAR,", r"row 5 \(currency\): “DOLLAR” is not a currency"),
        ("165,860,1700", "1800,860,1700", r"row 7 \(recycling_cost\): Its low, central and high"),
        ("165,860,1700", "165,dear,1700", r"row 7 \(recycling_cost\): “dear” is not a number"),
        ("\nfreight_rate", "\nfreight_rat", "The line freight_rate is missing"),
        ("\ndismantling_rate,,0.95", "\ndismantling_rate,,95", "from 0 to 1"),
    ],
)
def test_a_faulty_book_is_refused_with_its_line(old, new, said):
    with pytest.raises(InputError, match=said):
        read_book("mine.csv", US_BOOK.replace(old, new).encode())


def test_five_figures_reach_every_row_and_close_their_ranges(carolina):
    own = {
        "recycling_cost": 500,
        "landfill_cost": 80,
        "freight_rate": 0.2,
        "collection_fixed_cost": 60_000,
        "sales": 300,
    }
    case = with_key_figures(carolina, read_key_figures({key: str(value) for key, value in own.items()}))
    assert key_figures(case) == approx(own, rel=1e-3) and open_ranges(case) == {} and "your own" in caveat(case)
    plan = solve(case, thin_film_share=0.2)
    assert plan.accounts.revenue == approx(300 * plan.ledger.dismantled_t, rel=1e-3)
    assert plan.balance.no_recycling_cost == approx(80 * plan.tonnes["scrap"])
    for typed in ("cheap", "-5"):
        with pytest.raises(InputError, match="Recycling a tonne"):
            with_key_figures(carolina, read_key_figures({"recycling_cost": typed}))


def test_the_ranges_reach_the_futures_and_the_policy(carolina, runner):
    scenario = carolina.scenario({"later_installs": 20})
    ranges = usual_ranges(carolina, scenario)
    assert (ranges["freight_rate"], ranges["recycling_cost"]) == ((0.07, 0.13), (165, 1700))
    assert len({future.figures for future in draw_futures(carolina, scenario, {}, 5, 0)}) == 5
    *_, policy = find_policy(carolina, scenario.changed({"year": 2060}), 0.8, runner)
    assert policy.ends["cheap"].incentive_per_t == 0 < policy.incentive_per_t < policy.ends["dear"].incentive_per_t
    assert "whether any policy is needed" in range_finding(carolina, policy)


def test_the_brief_can_go_to_a_director(carolina):
    page = WRITERS[".html"](carolina, solve(carolina)).decode().split("<body>")[1]
    assert "<h1>Recycling solar modules: North Carolina" in page and page.count("rests on assumed costs") == 1
    assert re.findall("China|Shandong|CNY|Replace|fixed_cost", page) == []
    assert re.search('id="borders" d="(.*?)"', page)[1].count("L") >= 5
