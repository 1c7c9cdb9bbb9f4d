"""Edits, uploads over a case, and proposed sites."""

import pandas as pd
import pytest

from model import InputError, solve
from model.files.assembly import NoSitesError
from model.files.editing.candidates import most_places, propose_sites, usual_figures
from model.files.editing.edits import as_typed, edited
from model.files.uploads import open_upload
from model.files.writing import case_workbook
from model.report.plan.provenance import default_notes
from tests.support.cases import BAVARIA, TINY, case_of

PLACES = [("my list.csv", b"City,Latitude,Longitude,Scrap (t)\nLyon,45.76,4.84,9000\nNice,43.7,7.27,4000\n")]


def test_only_changed_and_new_rows_become_the_users(shandong):
    zones = shandong.zones.copy()
    zones.loc[1, "scrap_mw"] = 1
    zones.loc[2, ["scrap_mw", "source"]] = 2, "our survey"
    zones.loc[99] = pd.Series({"id": "new", "lat": 36, "lon": 118, "scrap_t": 5})
    case = edited(shandong, "zones", zones)
    assert list(case.zones["source"].iloc[[0, 1, 2, 3, -1]]) == ["estimate", "user", "our survey", "estimate", "user"]
    assert shandong.zones["scrap_mw"][1] == 285.3


def test_an_untouched_table_changes_nothing(shandong):
    assert all(edited(shandong, name, as_typed(table)) == shandong for name, table in shandong.tables.items())


def test_a_typed_cell_is_read_like_a_files(shandong):
    zones = as_typed(shandong.zones)
    zones.loc[0, ["scrap_mw", "distributed_share"]] = "12,5", "30%"
    zones = edited(shandong, "zones", zones).zones
    assert (zones["scrap_mw"][0], zones["distributed_share"][0]) == (12.5, 0.3) and zones[1:].equals(shandong.zones[1:])


def test_a_bad_edit_is_refused_with_its_row(shandong):
    with pytest.raises(InputError, match=r"sites, row 1 \(C01\): min_t"):
        edited(shandong, "sites", shandong.sites.assign(max_t=1.0))


def test_lanes_follow_a_renamed_site_and_go_with_a_removed_one():
    tiny = case_of(TINY)
    renamed = edited(tiny, "sites", tiny.sites.replace({"C2": "North"}))
    assert solve(renamed).total == solve(tiny).total and "North" in set(renamed.tables["lanes"]["to"])
    removed = edited(tiny, "sites", tiny.sites.drop(1))
    assert len(removed.tables["lanes"]) == 5 and "go too: 3" in str(removed.warnings[0])


def test_a_single_csv_replaces_one_table(shandong):
    upload = open_upload([("zones.csv", b"id,lat,lon,scrap_t\nA,36.6,117.1,90000\n")], shandong)
    assert not upload.is_new and len(upload.case.zones) == 1
    assert upload.case.sites.equals(shandong.sites) and upload.case.outline == shandong.outline
    assert str(upload.message).startswith("Replaced: Zones.")


def test_another_region_inherits_nothing(shandong):
    bavaria = case_of(BAVARIA)
    as_csv = [(f"{name}.csv", text.encode()) for name, text in BAVARIA.items()]
    for files in ([("mine.xlsx", case_workbook(bavaria))], as_csv):
        assert open_upload(files, shandong).case == bavaria


def test_an_upload_with_no_table_is_refused(shandong):
    with pytest.raises(InputError, match="No table was found"):
        open_upload([("notes.csv", b"a,b\n1,2\n")], shandong)


def test_a_list_of_places_gets_a_first_plan(shandong):
    with pytest.raises(NoSitesError):
        open_upload(PLACES, shandong)
    figures = usual_figures().assign(fixed_cost=1.0)
    case = open_upload(PLACES, shandong, lambda zones: propose_sites(zones, figures)).case
    assert set(case.sites["source"]) == {"assumption"}
    assert len(solve(case).sites) == len(case.sites) == 8


def test_proposals_stay_within_the_limits():
    assert [most_places(zones) for zones in (2, 250, 251, 3000)] == [2, 250, 250, 140]


def test_settings_left_to_the_defaults_are_named():
    [fallen_back] = default_notes(case_of(BAVARIA))
    assert "Sent to dismantling (α) at 85%" in fallen_back and "Carbon price" not in fallen_back
    assert "without conversion" in default_notes(case_of(BAVARIA, settings="key,value\ncurrency,EUR"))[-1]
