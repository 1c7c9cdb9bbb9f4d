"""What came from a book follows the book. What the user gave stays as they gave it."""

import io

import openpyxl
import pandas as pd
import pytest
from pytest import approx

from model import InputError, load_case, solve
from model.files.editing.cost_books import BOOK_FOLDER, read_book, shipped_book
from model.files.editing.costing import with_book
from model.files.editing.currency import in_currency
from model.files.editing.edits import as_typed, edited, with_settings
from model.files.editing.key_figures import at_range_end, key_figures, open_ranges, with_key_figures
from model.files.own_zips import read_own_zip
from model.files.template import template_case
from model.files.writing import case_workbook, case_zip
from model.report.studies.robust_report import accounts_spread
from model.studies.futures import draw_futures, usual_ranges
from model.studies.robustness import study_robustness
from model.studies.sweeps import tornado
from tests.support.cases import BAVARIA, booked_template, case_of, uploaded
from tests.support.paths import RELEASED

COSTS = ["fixed_cost", "unit_cost"]


def with_own_site(case):
    row = {"id": "mine", "tier": "dismantling", "lat": "36", "lon": "118", "fixed_cost": "400000", "unit_cost": "200"}
    return edited(case, "sites", pd.concat([as_typed(case.sites), pd.DataFrame([row])], ignore_index=True).fillna(""))


def costs_of(case, site):
    return list(case.sites.set_index("id").loc[site, COSTS])


def typed_in_excel(content, *edits):
    """Each edit is a sheet, the first cell of a row, a heading and a value."""
    book = openpyxl.load_workbook(io.BytesIO(content))
    for name, key, heading, value in edits:
        [row] = (row for row in book[name].iter_rows() if row[0].value == key)
        row[[cell.value for cell in book[name][1]].index(heading)].value = value
    book.save(saved := io.BytesIO())
    return uploaded({"case.xlsx": saved.getvalue()})


@pytest.fixture(scope="module")
def case():
    return with_own_site(booked_template("us"))


@pytest.mark.parametrize("start", [template_case, booked_template])
def test_the_five_figures_leave_a_typed_site_alone_and_say_so(start):
    first = with_own_site(with_key_figures(start(), {"recycling_cost": 500}))
    second = with_key_figures(first, {"recycling_cost": 750})
    assert costs_of(second, "mine") == [400_000, 200] and "you gave them: mine." in str(second.warnings)
    assert costs_of(second, "Z1-dismantling") == approx([1.5 * cost for cost in costs_of(first, "Z1-dismantling")])
    assert list(second.sites["source"]) == ["assumption"] * 12 + ["user"]
    assert key_figures(second)["recycling_cost"] == approx(750) and "recycling_cost" not in open_ranges(second)


def test_a_figure_that_no_row_follows_is_refused():
    with pytest.raises(InputError, match="Recycling a tonne: This would change nothing"):
        with_key_figures(case_of(BAVARIA), {"recycling_cost": 500})


def test_a_site_whose_size_was_edited_still_follows_the_book(case):
    sites = as_typed(case.sites)
    sites.loc[3, "max_t"], sites.loc[4, "unit_cost"] = "50000", "77"
    halved = with_key_figures(edited(case, "sites", sites), {"recycling_cost": 430})
    assert list(halved.sites["unit_cost"][3:6]) == approx([242, 77, 242], rel=1e-3)


def test_the_ends_and_the_futures_move_only_what_came_from_the_book(case):
    futures = [future.network(case).case for future in draw_futures(case, case.default_scenario, {}, 4, 0)]
    ends = [at_range_end(case, is_cheap) for is_cheap in (True, False)]
    assert {tuple(costs_of(other, "mine")) for other in (*ends, *futures)} == {(400_000, 200)}
    assert [key_figures(end)["recycling_cost"] for end in ends] == approx([165, 1700])
    plants = [costs_of(other, "Z1-dismantling") for other in futures]
    assert len({fixed for fixed, _ in plants}) == 4 and [f / u for f, u in plants] == approx([10_000 / 3] * 4)
    ranges = usual_ranges(case, case.default_scenario)
    assert {ranges[key] for key in ("fixed_cost_scale", "processing_cost_scale", "material_price_scale")} == {(1, 1)}


def test_the_range_of_plants_does_not_move_collection_centres(case):
    futures = draw_futures(case, case.default_scenario, {"collection_fixed_cost": (100_000, 100_000)}, 3, 0)
    assert {future.network(case).tiers["collection"].fixed_cost[0] for future in futures} == {100_000}


def test_safe_bets_says_which_figures_it_holds(case, runner):
    own = with_key_figures(case, {"recycling_cost": 500})
    for ranges, is_held in (({}, True), ({"recycling_cost": (300, 700)}, False)):
        *_, study = study_robustness(
            own, own.default_scenario, draw_futures(own, own.default_scenario, ranges, 2, 0), runner
        )
        assert ("in every future: Recycling a tonne." in accounts_spread(own, study)) == is_held


def test_the_landfill_fee_and_module_life_are_among_the_inputs_ranked():
    case = load_case(RELEASED / "d65cf72" / "booked.xlsx")
    moved = [dict(variant.settings) for variant in tornado(case.default_scenario)]
    assert {"lifetime": 24} in moved and {"landfill_cost_scale": 1.2} in moved
    assert solve(case, landfill_cost_scale=1.2).balance.no_recycling_cost == approx(
        1.2 * solve(case).balance.no_recycling_cost
    )


def test_a_corrected_rate_corrects_the_books_figures_and_keeps_their_ranges():
    europe = booked_template()
    wrong = with_own_site(with_key_figures(in_currency(europe, "GBP", 0.95), {"collection_fixed_cost": 50_000}))
    for rate in (9.5, 9.2):
        wrong = right = with_settings(wrong, {"exchange_rate": rate})
        expected = key_figures(in_currency(europe, "GBP", rate)) | {"collection_fixed_cost": 50_000}
        assert key_figures(right) == approx(expected, rel=1e-5) and costs_of(right, "mine") == [400_000, 200]
        assert open_ranges(right).keys() == open_ranges(europe).keys() - {"collection_fixed_cost"}


def test_a_book_follows_the_rate_that_its_case_had():
    euros = with_book(in_currency(template_case(), "EUR", 7.8), shipped_book("europe"))
    pounds = in_currency(euros, "GBP", 9.5)
    assert open_ranges(pounds).keys() == open_ranges(euros).keys()
    assert key_figures(pounds) == approx(
        {key: value * 7.8 / 9.5 for key, value in key_figures(euros).items()}, rel=1e-5
    )


def test_a_new_book_keeps_the_five_figures_that_were_typed(case):
    europe = with_book(with_key_figures(case, {"recycling_cost": 813}), shipped_book("europe"))
    assert key_figures(europe)["recycling_cost"] == approx(719) and "The five figures" in str(europe.warnings)


def test_an_edit_of_the_books_sheet_acts_and_a_cell_typed_over_stays(case):
    edits = [("cost_book", key, "central", value) for key, value in (("recycling_cost", 430), ("freight_rate", 0.12))]
    once = typed_in_excel(case_workbook(case), *edits, ("sites", "Z2-dismantling", "unit_cost", 77))
    twice = typed_in_excel(case_workbook(once), ("cost_book", "recycling_cost", "central", 215))
    for found, unit_cost in ((once, 242), (twice, 121)):
        assert [costs_of(found, site)[1] for site in ("Z1-dismantling", "Z2-dismantling", "mine")] == [
            unit_cost,
            77,
            200,
        ]
        assert (found.default_scenario.freight_rate, found.warnings) == (0.12, ())


def test_an_edit_of_a_released_workbook_acts_too():
    file = RELEASED / "d65cf72" / "booked.xlsx"
    edits = [("cost_book", "price_aluminium", "central", 1500), ("cost_book", "landfill_cost US-NC", "central", 80)]
    found = typed_in_excel(file.read_bytes(), *edits)
    assert 1500 in list(found.tables["materials"]["price_per_t"]) and 80 in list(found.zones["landfill_cost"])
    assert load_case(file).warnings == ()


def test_an_edit_that_cannot_act_is_named():
    own = with_book(case_of(BAVARIA), shipped_book("europe"))
    found = typed_in_excel(case_workbook(own), ("cost_book", "recycling_cost", "central", 400))
    assert found.sites.equals(own.sites) and "These lines change nothing" in str(found.warnings)


def test_a_case_with_its_own_book_is_the_same_when_it_comes_back():
    text = (BOOK_FOLDER / "us.csv").read_text(encoding="utf-8").replace("165,860,1700,estimate", "165,430,1700,")
    own = with_key_figures(with_book(template_case(), read_book("own.csv", text.encode())), {"sales": 333.3})
    again = [
        uploaded({"case.xlsx": case_workbook(own)}),
        uploaded({"case.zip": case_zip(own)}),
        read_own_zip(case_zip(own)),
    ]
    assert {(case.fingerprint, case.warnings) for case in again} == {(own.fingerprint, ())}
