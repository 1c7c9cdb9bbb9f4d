"""The tables of recyclers, processes and modules by year of make: reading them, and adding pvloop's own."""

import pytest
from pytest import approx

from model import InputError, load_case, solve
from model.case import limits
from model.files.bundle import read_uploads
from model.files.editing.additions import assumed_figures, with_recycler, with_recyclers, with_vintages
from model.files.editing.candidates import with_proposed_sites
from model.files.editing.cost_books import shipped_book
from model.files.editing.costing import with_book, with_process
from model.files.editing.currency import in_currency
from model.files.editing.edits import edited, with_usual_materials
from model.files.editing.key_figures import at_range_end, key_figures, with_key_figures
from model.files.writing import save_case
from model.report.plan import decision
from tests.support.cases import BAVARIA, TINY, case_of
from tests.support.paths import ROOT
from tests.support.years import installs_of

MATERIALS = "material,crystalline_share,thin_film_share,recovery_yield,price_per_t,yield_bulk\nglass,0.8,1,0.9,10,{}\n"
FIRMS = "id,lat,lon,gate_fee,max_t,process\nF,36,118,10,500,bulk\n"


def with_column(table, heading, *cells):
    return "\n".join(f"{row},{cell}" for row, cell in zip(table.splitlines(), (heading, *cells), strict=True))


def refusal(**tables):
    with pytest.raises(InputError) as error:
        case_of(TINY, **{"materials": MATERIALS.format(0.5)} | tables)
    [problem] = error.value.problems
    return problem.table.removesuffix(".csv"), problem.row, str(problem.message)


@pytest.fixture(scope="module")
def bavaria():
    plain = with_proposed_sites(read_uploads([("zones.csv", BAVARIA["zones"].encode())]))
    return with_recyclers(with_book(plain, shipped_book("europe"), "both"), "auto")


@pytest.mark.parametrize(
    ("tables", "place", "words"),
    [
        (
            {"recyclers": FIRMS.replace("bulk", "smelting")},
            ("recyclers", 2),
            "“smelting” is not a process of this case. Use one of bulk",
        ),
        ({"recyclers": FIRMS.replace(",10,", ",ask,")}, ("recyclers", 2), "gate_fee: “ask”"),
        ({"recyclers": FIRMS.replace(",10,", ",,")}, ("recyclers", 2), "gate_fee is blank"),
        ({"recyclers": FIRMS + "F,36,118,1,1,\n"}, ("recyclers", 3), "also appears in row 2"),
        ({"recyclers": FIRMS.replace("F,", "T1,")}, ("recyclers", 2), "has this id too"),
        ({"recyclers": FIRMS.replace("36,118", "118,36")}, ("recyclers", 2), "no place on earth"),
        ({"sites": with_column(TINY["sites"], "process", "", "", "", "smelting", "")}, ("sites", 5), "yield_smelting"),
        (
            {"recyclers": FIRMS, "materials": MATERIALS.format("0.5\nsilver,0.1,0,1,1,85")},
            ("materials", 3),
            "not a share",
        ),
        ({"vintages": "year,tonnes_per_mw,glass\n2010,80,lots\n"}, ("vintages", 2), "glass: “lots”"),
        ({"vintages": "year,tonnes_per_mw\n2010,80\n2010,70\n"}, ("vintages", 3), "also appears in row 2"),
    ],
)
def test_bad_input_names_the_cell_and_the_remedy(tables, place, words):
    *found, message = refusal(**tables)
    assert tuple(found) == place and words in message


def test_text_columns_of_the_new_names_stay_text():
    sites = with_column(with_column(TINY["sites"], "process", *["ask"] * 5), "treatment_emissions", *["unknown"] * 5)
    case = case_of(TINY, sites=sites, materials=MATERIALS.format("from a brochure"))
    assert not case.has_alternatives and set(case.sites["process"]) == {"ask"}
    assert solve(case).costs == solve(case_of(TINY)).costs


def test_a_process_is_read_in_any_spelling_and_a_blank_yield_inherits():
    sites = with_column(TINY["sites"], "工艺", "", "", "", "Bulk", "")
    case = case_of(TINY, sites=sites, materials=MATERIALS.format("50%\nsteel,0.1,0,0.7,1,"))
    assert solve(case).tonnes["recovered"] == approx(400 * (0.8 * 0.5 + 0.1 * 0.7))


@pytest.mark.parametrize("name", ["case.xlsx", "case.zip", "folder"])
def test_the_new_tables_read_back_the_same(name, tmp_path, bavaria):
    for at, case in enumerate([load_case(ROOT / "tests" / "data" / "reference" / "scheme"), bavaria]):
        save_case(case, tmp_path / f"{at}{name}")
        assert load_case(tmp_path / f"{at}{name}") == case


def test_a_recycler_is_added_by_its_town_tonnes_and_price(bavaria):
    case = with_recycler(bavaria, "Glas GmbH", "Leipzig", "8000", "-900")
    row = case.recyclers.iloc[-1]
    assert (row["lat"], row["lon"], row["max_t"], row["gate_fee"]) == approx((51.34, 12.37, 8000, -900), abs=0.05)
    assert row["id"] not in sum(assumed_figures(case), [])
    assert [plant.tonnes for plant in solve(case, distances="straight").plants if plant.id == row["id"]] == [
        approx(8000)
    ]


def test_both_processes_add_a_twin_whose_costs_follow_the_book(bavaria):
    bulk, high = bavaria.sites.query("tier == 'remanufacturing' and name == 'München'").to_dict("records")
    extra = (high["fixed_cost"] - bulk["fixed_cost"]) / 10_000 + 0.95 * (high["unit_cost"] - bulk["unit_cost"])
    assert (bulk["process"], high["process"], extra) == ("bulk", "high_value", approx(400 * 7.19 / 8.13, rel=0.01))
    assert with_process(bavaria, "both") == bavaria
    dear = at_range_end(bavaria, is_cheap=False)
    assert (dear.sites["unit_cost"] > bavaria.sites["unit_cost"]).iloc[-1]
    assert key_figures(bavaria)["recycling_cost"] == approx(
        shipped_book("europe").figures["recycling_cost"].central, rel=0.01
    )


def test_bundled_recyclers_are_those_within_reach_and_their_figures_are_shown_as_assumed(bavaria):
    assert "reiling-pv-recycling-münster" in bavaria.recycler_ids
    assert not any("first-solar" in one or "cadrete" in one for one in bavaria.recycler_ids)
    assert assumed_figures(bavaria) == (bavaria.recycler_ids, ["rosi-elsnig"])
    assert "our assumptions and not the firms' own" in decision.recyclers_note(bavaria)
    assert with_recyclers(bavaria, "auto") == bavaria


def test_an_assumed_fee_follows_the_book_and_a_typed_one_stays(bavaria):
    table = bavaria.recyclers.copy()
    table.loc[0, "gate_fee"] = 123
    case = edited(bavaria, "recyclers", table)
    dearer = with_key_figures(case, {"recycling_cost": key_figures(case)["recycling_cost"] + 200})
    assert list(dearer.recyclers["gate_fee"] - case.recyclers["gate_fee"])[:2] == approx([0, 200], abs=10)
    assert in_currency(case, "CNY", 1.0).recyclers["gate_fee"][0] == approx(123 * 8.13, rel=1e-3)


def test_a_table_of_recyclers_is_read_from_a_file_of_any_name(tmp_path):
    (file := tmp_path / "firms.csv").write_text(
        "企业名称,纬度,经度,处理费,产能(万吨)\n甲,36,118,300,2\n", encoding="utf-8"
    )
    assert with_recyclers(case_of(TINY), str(file)).recyclers[["gate_fee", "max_t"]].to_numpy().tolist() == [
        [300, 20_000]
    ]


def test_each_year_of_make_retires_at_its_own_weight_and_with_its_own_materials():
    vintages = "year,tonnes_per_mw,glass\n2010,80,0.6\n2012,60,0.8\n"
    case = case_of(
        TINY,
        installs=installs_of({"A": [10, 10, 0, 10], "B": [0] * 4}),
        vintages=vintages,
        materials=MATERIALS.format(1),
    )
    for year, weight, glass in ((2035, 80, 0.6), (2036, 70, 0.7), (2038, 60, 0.8)):
        plan = solve(case, scrap_model="fixed_life", year=year)
        assert (plan.tonnes["scrap"], plan.costs["removal"]) == approx((10 * weight, 10e6 * 0.01))
        assert plan.tonnes["recovered"] == approx(plan.tonnes["remanufactured"] * glass * 0.9)
    assert list(with_vintages(case).tables["vintages"].columns) == ["year", "tonnes_per_mw", "source", "glass"]


def test_a_case_at_its_limit_of_sites_keeps_both_processes_where_most_scrap_is(monkeypatch):
    case = with_proposed_sites(read_uploads([("zones.csv", BAVARIA["zones"].encode())]))
    monkeypatch.setattr(limits, "MOST_SITES", 13)
    both = with_process(with_usual_materials(case), "both")
    assert sorted(both.sites.query("tier == 'remanufacturing'")["name"]) == ["München"] * 2 + ["Nürnberg"] * 2
    assert "1 proposed remanufacturing sites were left out" in str(both.warnings[-1])
