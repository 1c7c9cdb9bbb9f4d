"""Distances, currencies and rates that can be read, but are unlikely to be meant."""

import pytest

from model import InputError, import_case, load_case
from model.files.editing.cost_books import BOOK_FOLDER, read_book
from tests.support.cases import uploaded
from tests.support.paths import FAULTS
from tests.support.published import told

READINGS = FAULTS / "readings"
EUROS = "key,value\ncurrency,EUR\nexchange_rate,8.13\n"


def french(**tables):
    files = {f"{name}.csv": (READINGS / "lanes-zero" / f"{name}.csv").read_bytes() for name in ("zones", "sites")}
    return uploaded(files | {f"{name}.csv": text.encode() for name, text in tables.items()})


@pytest.mark.parametrize(
    ("folder", "said"),
    [
        ("lanes-in-metres", "537,000 km, against 360 km"),
        ("lanes-in-seconds", "names a time"),
        ("lanes-zero", "shorter than the straight line"),
        ("lanes-miles-column", "neither a distance nor a cost"),
        ("other-currency-in-cells", "converted: “$100000”, “$50”."),
        ("other-currency-in-heading", "“fixed_cost (USD)”"),
    ],
)
def test_an_unlikely_case_is_warned_of(folder, said):
    assert said in told(load_case(READINGS / folder))


@pytest.mark.parametrize(
    ("lanes", "km"),
    [
        ("from,to,Distance (miles)\nC,C1,426", 685.6),
        ("from,to,Distance (m)\nC,C1,685000", 685),
        ("Distance (m),Lyon,Nantes\nLyon,0,685000\nNantes,685000,0", 685),
    ],
)
def test_the_remedy_for_another_unit_works(lanes, km):
    case = french(lanes=lanes)
    assert case.tables["lanes"]["km"].max() == pytest.approx(km, abs=0.1) and not case.warnings


def test_a_matrix_in_miles_is_noticed_though_each_lane_is_nearly_possible():
    miles = ",Lyon,Toulouse,Nantes\nLyon,0,334,426\nToulouse,334,0,364\nNantes,426,364,0"
    assert "shorter than the straight line" in told(french(lanes=miles))


@pytest.mark.parametrize(
    ("settings", "cell", "is_foreign"),
    [
        (EUROS, "£100000", True),
        (EUROS, "100000 usd", True),
        (EUROS, "10万元", True),
        (EUROS, "EUR 100000", False),
        ("key,value\ncurrency,AUD\nexchange_rate,4.6", "$100000", False),
        ("key,value\ncurrency,AUD\nexchange_rate,4.6", "USD 100000", True),
        ("key,value\nname,France", "¥100000", False),
        (EUROS + "landfill_cost (USD/t),50", "100000", True),
    ],
)
def test_only_a_sign_that_is_not_the_cases_is_warned_of(settings, cell, is_foreign):
    sites = (READINGS / "lanes-zero" / "sites.csv").read_text(encoding="utf-8").replace("100000", cell)
    assert ("another currency" in told(french(settings=settings, sites=sites))) == is_foreign


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"costs": READINGS / "book-dollars-in-euros.csv"}, "“$170”"),
        ({"costs": READINGS / "book-rate-upside-down.csv"}, "upside down"),
        ({"currency": "EUR", "rate": 0.123}, "upside down"),
        ({"costs": "europe", "currency": "USD", "rate": 0.139}, "upside down"),
        ({"currency": "EUR", "rate": 1.1}, "far from"),
    ],
)
def test_an_import_with_unlikely_money_is_warned_of_once(options, said):
    assert told(import_case(READINGS / "plants.csv", **options)).count(said) == 1


def test_a_likely_rate_gets_no_warning():
    assert not import_case(READINGS / "plants.csv", currency="EUR", rate=7.6).warnings


def test_a_row_of_units_in_a_book_is_called_that():
    header, lines = (BOOK_FOLDER / "europe.csv").read_bytes().split(b"\n", 1)
    with pytest.raises(InputError, match="If it holds units") as refused:
        read_book("book.csv", header + b"\n,EUR,EUR,EUR,,\n" + lines)
    assert "is not a figure" not in str(refused.value)
