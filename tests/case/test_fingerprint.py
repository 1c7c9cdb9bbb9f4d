"""A case keeps its fingerprint as the format grows."""

from dataclasses import replace

import pandas as pd
import pytest

from model import load_case
from model.case.schema import TABLES, Column, Table
from model.language.i18n import Text
from model.scenario import LEVERS
from tests.support.paths import RELEASED

RELEASE = RELEASED / "70f91b0"
FINGERPRINT = "d26fde88f5d39211"  # of its case, as that release gave it


def add_column(monkeypatch, table, kind):
    first, *others = TABLES[table].columns
    grown = replace(TABLES[table], columns=(first, Column("later", kind, Text("")), *others))
    monkeypatch.setitem(TABLES, table, grown)


@pytest.mark.parametrize("file", ["case.xlsx", "case.zip"])
@pytest.mark.parametrize("kind", ["money", "text"])
def test_new_optional_columns_and_settings_leave_it_alone(monkeypatch, file, kind):
    grown = ("zones", "sites", "plans", "installs", "materials")
    for table in grown:
        add_column(monkeypatch, table, kind)
    monkeypatch.setitem(LEVERS, "later", LEVERS["freight_rate"])
    case = load_case(RELEASE / file)
    assert all("later" in case.tables[table] for table in grown)
    assert case.fingerprint == FINGERPRINT


@pytest.mark.parametrize(("kind", "value"), [("money", 0.0), ("text", "north")])
def test_a_new_column_counts_once_one_cell_is_filled_in(monkeypatch, kind, value):
    add_column(monkeypatch, "sites", kind)
    case = load_case(RELEASE / "case.zip")
    sites = case.sites.copy()
    sites.loc[3, "later"] = value
    assert replace(case, tables={**case.tables, "sites": sites}).fingerprint != FINGERPRINT


def test_a_new_table_counts_once_it_has_a_row(monkeypatch):
    case = load_case(RELEASE / "case.zip")
    monkeypatch.setitem(TABLES, "later", Table("later", Text(""), "", (Column("id", "text", Text("")),), ("id",)))
    empty, filled = (replace(case, tables={**case.tables, "later": pd.DataFrame({"id": ids})}) for ids in ([], ["a"]))
    assert empty.fingerprint == FINGERPRINT != filled.fingerprint
