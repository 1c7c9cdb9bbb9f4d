"""An import with both processes, recyclers and modules by year of make."""

from model import import_case, load_case
from model.case.limits import MOST_SITES
from model.service.import_draft import ImportDraft
from tests.support.cli import run
from tests.support.published import imported, told

PLANTS = """Plant,Latitude,Longitude,Capacity (MW),Start year
A,35.78,-78.64,300,2014
B,35.23,-80.84,200,2018
"""
FAR_SCRAP = "name,lat,lon,scrap_t\nPerth,-31.95,115.86,900\nBunbury,-33.33,115.64,100\n"


def has(case):
    return bool(case.processes), bool(case.recycler_ids), not case.tables["vintages"].empty


def drafted(text, **changes):
    draft = ImportDraft("table.csv", text.encode())
    draft.change(**changes)
    draft.refresh()
    return draft


def test_the_flags_add_each_and_the_page_starts_with_them_all(tmp_path):
    (file := tmp_path / "table.csv").write_text(PLANTS, encoding="utf-8")
    assert has(import_case(file, costs="us").case) == (False, False, False)
    flags = ("--costs", "auto", "--process", "both", "--recyclers", "auto", "--vintages")
    printed = run("import", file, tmp_path / "case", *flags).stdout
    assert "SolarPanelRecycling.com (Salisbury)" in printed and "our assumptions" in printed
    draft = drafted(PLANTS)
    assert has(draft.result.case) == (True, True, True) and not draft.has_choices
    assert draft.result.case == load_case(tmp_path / "case")
    assert has(drafted(PLANTS, recyclers=None, vintages=False).result.case) == (True, False, False)


def test_recyclers_come_from_the_users_file(tmp_path):
    (file := tmp_path / "table.csv").write_text(PLANTS, encoding="utf-8")
    (own := tmp_path / "firms.csv").write_text("id,lat,lon,gate_fee\nacme,36.07,-79.79,400\n", encoding="utf-8")
    case = import_case(file, costs="us", recyclers=own).case
    assert case.recyclers[["id", "gate_fee"]].to_numpy().tolist() == [["acme", 400]]


def test_an_addition_that_cannot_act_is_named_only_if_it_was_asked_for():
    said = told(imported(FAR_SCRAP, costs="auto", recyclers="auto", vintages=True))
    assert "--vintages was not used" in said and "no further recycler" in said
    result = drafted(FAR_SCRAP).result
    assert has(result.case) == (True, False, False) and not result.warnings


def test_a_table_of_many_places_leaves_room_for_the_second_process():
    rows = "".join(f"P{n},{49 + n // 15 / 5},{8 + n % 15 / 5},{10 + n}\n" for n in range(210))
    case = drafted("name,lat,lon,scrap_t\n" + rows).result.case
    assert (len(case.zones), len(case.sites)) == (210, MOST_SITES) and case.recycler_ids
