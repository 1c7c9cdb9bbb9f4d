"""Figures are said as people say them."""

import pandas as pd
import pytest
from pytest import approx

from model import solve
from model.case.presets import hold
from model.files.editing.cost_books import BOOKS, shipped_book
from model.files.editing.key_figures import KEY_FIGURES, at_range_end
from model.files.importing.zoning import renamed
from model.language.i18n import speaking
from model.language.units import Amount
from model.places.towns import _chinese
from model.report.figures import sided_axis
from model.report.plan.balance import costs_and_gains
from model.report.plan.cost_range import cost_range
from model.report.plan.counts import Counts
from model.report.plan.provenance import _chinese_bases
from model.report.sides import EXTRA
from tests.support.cases import TINY, booked_template, case_of


def test_money_is_said_with_a_verb_and_in_full():
    assert [EXTRA.words(money, "CNY") for money in (-138_300_000, 2e9)] == [
        "saves 138.3 million CNY",
        "costs 2 billion CNY",
    ]
    with speaking("zh"):
        assert str(Amount(4651, "t", signed=True)) == "+4,651吨"


def test_an_axis_on_both_sides_of_zero_has_no_minus_sign_and_the_saving_on_top():
    divisor, axis = sided_axis(EXTRA, [-2e6, 1e6], "USD")
    ticks = dict(zip(axis["tickvals"], axis["ticktext"], strict=True))
    assert ticks[-2e6 / divisor] == "saves 2" == ticks[max(ticks)] and ticks[1e6 / divisor] == "costs 1"


@pytest.mark.parametrize("settings", [{}, {"collection_rate": 0.6, "sold_share": 1, "sale_price": 50}])
def test_the_costs_less_the_gains_are_the_leading_figure(settings):
    plan = solve(booked_template(), **settings)
    costs, gains = ([row.money for row in rows] for rows in costs_and_gains(plan))
    assert min(costs + gains) > 0 and sum(costs) - sum(gains) == approx(plan.balance.extra_cost)


def test_the_range_is_that_of_the_same_sites_at_both_ends_and_keeps_a_moved_lever():
    case = booked_template()
    plan = solve(case, collection_rate=0.7)
    held = hold(case, plan.sites)
    ends = [solve(at_range_end(case, is_cheap), collection_rate=0.7, **held) for is_cheap in (True, False)]
    assert cost_range(case, plan) == approx([end.balance.extra_cost for end in ends])
    tiny = case_of(TINY)
    assert cost_range(tiny, solve(tiny)) is None


def test_a_plant_is_counted_once_and_a_landfill_never():
    plan = solve(case := case_of(TINY))
    assert len(plan.sites) == 4 and str(Counts.of(case, plan)) == "one new plant and one collection centre"


def test_every_basis_that_a_brief_quotes_has_its_chinese():
    quoted = {line.basis for name in BOOKS for key, line in shipped_book(name).figures.items() if key in KEY_FIGURES}
    assert quoted == _chinese_bases().keys()


def test_a_town_known_only_in_traditional_characters_keeps_its_own_name():
    assert (_chinese("格林斯伯勒|格林斯伯羅"), _chinese("羅利")) == ("格林斯伯勒", "")


def test_namesakes_are_told_apart_by_where_they_lie():
    zones = pd.DataFrame({"name": "Alton", "name_zh": "", "lat": [36, 36, 36, 35], "lon": [-80, -79.5, -79, -80]})
    found = renamed(zones, {})
    assert list(found["name"]) == ["Alton", "Alton (east)", "Alton (90 km east)", "Alton (south)"]
    assert list(found["id"]) == ["alton", "alton-2", "alton-3", "alton-4"]
