import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from time import time

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from model import InputError, load_case
from model.case.fingerprint import fingerprint_of
from model.files import own_zips
from model.files.assembly import assemble
from model.files.bundle import contents_of
from model.files.editing.candidates import usual_materials
from model.files.editing.currency import in_currency
from model.files.editing.edits import with_settings
from model.files.links import link_query, read_link
from model.files.scenario_files import read_scenario_file, write_scenario_file
from model.report.plan.comparison import origin_note
from model.service.launch import Launch
from model.service.session_start import arrive
from model.service.store import database, limits, visitors
from model.service.store.database import FILE_NAME, StoreError
from model.service.store.records import packed, unpacked
from model.service.store.store import Store
from model.service.store.tabs import NO_COOKIE, Tabs
from model.service.store.visitors import new_key
from tests.support.cases import TINY, case_of, write_folder
from tests.support.paths import FAULTS, RELEASED, ROOT

ANN, BEN = "a" * 64, "b" * 64
DAY = 24 * 3600


class Browser:
    """One tab, on a server that has just started unless it is given one."""

    def __init__(self, folder, key=ANN, query=None, launch=None, server=None):
        self.server = server or Tabs(Store(folder))
        self.tab = self.server.open(key)
        self.arrival = arrive(read_link(query or {}), launch or Launch(), self.tab, self.server.store)
        self.workspace = self.arrival.workspace
        self.save()

    def save(self):
        self.tab.save(self.workspace)
        self.tab.write()
        return self

    def open(self, case, **settings):
        self.workspace.open(case, case.scenario(settings))
        return self.save()

    def keep(self, name, **settings):
        self.workspace.keep({name: self.workspace.case.scenario(settings)})
        return self.save()


@pytest.fixture(scope="module")
def tiny():
    return case_of(TINY)


@pytest.fixture(scope="module")
def edited(tiny):
    return with_settings(tiny, {"freight_rate": 2})


def test_work_survives_a_restart_and_is_one_visitors_alone(tmp_path, tiny):
    ann = Browser(tmp_path).open(tiny, carbon_price=7).keep("half", collection_rate=0.5)
    ann.workspace.language = "zh"
    ann.save()
    back = Browser(tmp_path).workspace
    assert (back.case, back.scenario, back.saved_scenarios, back.language) == (
        tiny,
        ann.workspace.scenario,
        ann.workspace.saved_scenarios,
        "zh",
    )

    ben = Browser(tmp_path, BEN, link_query(None, tiny, tiny.default_scenario))
    assert (
        ben.workspace.bundled_name == "shandong" and not ben.workspace.own_cases and not ben.workspace.saved_scenarios
    )
    assert "not kept for this browser" in str(ben.arrival.notices[0])
    assert ANN.encode() not in (tmp_path / FILE_NAME).read_bytes()


def test_one_who_only_looks_leaves_nothing(tmp_path):
    Browser(tmp_path)
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as db:
        assert db.execute("SELECT count(*) FROM visitors").fetchone() == (0,)


def test_two_tabs_keep_each_others_work(tmp_path, tiny, edited):
    first = Browser(tmp_path).open(tiny)
    second = Browser(tmp_path, server=first.server)
    first.keep("A", carbon_price=1)
    second.keep("A", carbon_price=2)
    second.workspace.checkpoint(edited)
    second.open(edited)
    back = Browser(tmp_path).workspace
    assert set(back.own_cases) == {tiny, edited}
    assert {name: kept.carbon_price for name, kept in back.saved_scenarios.items()} == {"A": 1, "A (2)": 2}


def test_an_edit_replaces_its_case_until_it_is_undone(tmp_path, tiny, edited):
    ann = Browser(tmp_path).open(tiny)
    ann.workspace.checkpoint(edited)
    ann.open(edited)
    assert list(Browser(tmp_path).workspace.own_cases) == [edited]
    ann.workspace.open(*ann.workspace.step_back())
    ann.save()
    assert list(Browser(tmp_path).workspace.own_cases) == [tiny]


def test_a_link_or_the_command_opens_what_it_names_with_the_own_case_at_hand(tmp_path, tiny, edited):
    Browser(tmp_path).open(edited, carbon_price=7)
    launch = Launch(str(write_folder(tmp_path / "tiny", TINY)))
    linked, launched = Browser(tmp_path, query={"case": "china"}), Browser(tmp_path, launch=launch)
    assert (linked.workspace.bundled_name, launched.workspace.case) == ("china", tiny)
    for browser in (linked, launched):
        assert browser.arrival.displaced == edited and browser.workspace.scenario_of(edited).carbon_price == 7
        assert list(browser.workspace.own_cases) == [edited]


def test_a_kept_scenario_comes_back_in_the_currency_on_show(tmp_path, tiny):
    Browser(tmp_path).open(in_currency(tiny, "EUR", 8)).keep("dear", carbon_price=200)
    assert Browser(tmp_path, query={"case": "shandong"}).workspace.saved_scenarios["dear"].carbon_price == 1600


def test_a_shared_copy_is_frozen_and_ends_when_its_owner_is_forgotten(tmp_path, tiny, edited):
    ann = Browser(tmp_path).open(tiny, carbon_price=7).keep("Ann's secret")
    other_tab = Browser(tmp_path, server=ann.server)
    link = {"share": ann.tab.share(tiny, ann.workspace.scenario)}
    ann.open(edited)
    ben = Browser(tmp_path, BEN, link).workspace
    assert (ben.case, ben.scenario.carbon_price, ben.saved_scenarios) == (tiny, 7, {})

    ann.tab.forget()
    other_tab.keep("after")
    assert not Browser(tmp_path).workspace.own_cases and b"secret" not in (tmp_path / FILE_NAME).read_bytes()
    assert "ended by its owner" in str(Browser(tmp_path, new_key(), link).arrival.notices[0])
    assert Browser(tmp_path, BEN).workspace.case == tiny


def test_old_work_expires_unless_its_owner_comes_back(tmp_path, tiny, monkeypatch):
    share = Browser(tmp_path).open(tiny).tab.share(tiny, tiny.default_scenario)
    Browser(tmp_path, BEN).open(tiny)
    for days in (limits.KEPT_DAYS - 1, limits.KEPT_DAYS + 1):
        for module in ("visitors", "store"):
            monkeypatch.setattr(f"model.service.store.{module}.time", lambda days=days: time() + days * DAY)
        assert Browser(tmp_path, BEN).workspace.case == tiny
    assert not Browser(tmp_path).workspace.own_cases and Store(tmp_path).shared(share) is None


def test_a_limit_is_told_and_loses_nothing(tmp_path, tiny, edited, monkeypatch):
    monkeypatch.setattr(limits, "MOST_CASES", 1)
    ann = Browser(tmp_path).open(tiny).open(edited)
    assert "At most 1 cases" in str(ann.tab.trouble) and list(Browser(tmp_path).workspace.own_cases) == [tiny]
    del ann.workspace.own_cases[tiny]
    assert ann.save().tab.trouble is None and Browser(tmp_path).workspace.case == edited


def test_a_full_store_says_so_and_can_still_be_read(tmp_path, tiny, shandong, monkeypatch):
    Browser(tmp_path).open(tiny)
    monkeypatch.setattr(limits, "MOST_STORE_MB", 0.01)
    assert Browser(tmp_path, BEN).open(with_settings(shandong, {"freight_rate": 1})).tab.trouble is database.FULL
    assert Browser(tmp_path).workspace.case == tiny


def test_a_read_only_store_is_read(tmp_path, tiny, edited, monkeypatch):
    Browser(tmp_path).open(tiny)
    connect = sqlite3.connect  # the file's mode would not stop root
    monkeypatch.setattr(sqlite3, "connect", lambda file, **more: connect(f"{file.as_uri()}?mode=ro", uri=True, **more))
    ann = Browser(tmp_path)
    assert ann.workspace.case == tiny and ann.open(edited).tab.trouble is database.UNWRITABLE


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda content: b"not a database" * 100, database.DAMAGED),
        (lambda content: content[:8192] + b"\xff" * 8192 + content[16384:], database.DAMAGED),
        (lambda content: content[:60] + (99).to_bytes(4) + content[64:], database.TOO_NEW),
    ],
)
def test_a_damaged_or_newer_store_is_left_as_it_is(tmp_path, tiny, spoil, reason):
    Browser(tmp_path).open(tiny)
    (file := tmp_path / FILE_NAME).write_bytes(spoilt := spoil(file.read_bytes()))
    ann = Browser(tmp_path).open(tiny).keep("A")
    with pytest.raises(StoreError):
        ann.tab.forget()
    assert ann.tab.trouble is reason and ann.workspace.case == tiny and file.read_bytes() == spoilt


def test_with_no_cookie_or_no_folder_it_runs_on(tmp_path, tiny):
    (file := tmp_path / "file").touch()
    assert Browser(tmp_path, None).open(tiny).tab.trouble is NO_COOKIE
    assert Browser(file / "home").open(tiny).tab.trouble is database.UNWRITABLE


KILLED = """
import os, sqlite3, sys
db = sqlite3.connect(sys.argv[1], isolation_level=None)
db.execute("PRAGMA cache_size = 1")  # so that the half-made change reaches the file
db.execute("BEGIN")
db.execute("UPDATE cases SET zip = zeroblob(3000000)")
os._exit(9)
"""


def test_a_server_killed_in_a_write_loses_only_that_write(tmp_path, tiny):
    Browser(tmp_path).open(tiny)
    size = (file := tmp_path / FILE_NAME).stat().st_size
    assert subprocess.call([sys.executable, "-c", KILLED, file]) == 9 and file.stat().st_size > size
    back = Browser(tmp_path)
    assert back.workspace.case == tiny and back.tab.trouble is None


def test_format_1_opens_whole(tmp_path, tiny, monkeypatch):
    shutil.copy(ROOT / "tests" / "stored" / "format-1.sqlite3", tmp_path / FILE_NAME)
    monkeypatch.setattr(visitors, "time", lambda: 1_800_000_000)
    ann = Browser(tmp_path)
    work = ann.workspace
    assert (work.case, work.scenario, work.language) == (tiny, tiny.scenario({"carbon_price": 7}), "zh")
    assert work.saved_scenarios == {"一半": tiny.scenario({"collection_rate": 0.5})}
    assert ann.server.store.shared("0123456789abcdef" * 2) == (tiny, tiny.scenario({"max_collection": 1}))
    assert not ann.arrival.notices and ann.tab.trouble is None


def test_a_store_written_by_69d72e5_opens_whole(tmp_path, monkeypatch):
    """It holds a case that the release itself could not read back."""
    shutil.copy(RELEASED / "69d72e5" / FILE_NAME, tmp_path)
    monkeypatch.setattr(visitors, "time", lambda: 1_800_000_000)
    ann = Browser(tmp_path)
    region = load_case(RELEASED / "69d72e5" / "imported.xlsx")
    cited = load_case(FAULTS / "imports" / "store" / "cited.xlsx")
    assert [fingerprint_of(own.tables, own.outline) for own in ann.workspace.own_cases] == [
        cited.fingerprint,
        region.fingerprint,
    ]
    assert (ann.workspace.scenario, ann.workspace.language) == (region.scenario({"collection_rate": 0.7}), "zh")
    assert ann.workspace.saved_scenarios == {"贵": region.scenario({"carbon_price": 50})}
    assert ann.server.store.shared("69d72e50" * 4) == (region, region.scenario({"max_collection": 1}))
    assert not ann.arrival.notices and ann.tab.trouble is None


AWKWARD = st.sampled_from(
    ["Total", "a; b; c", "=1", "'=1", "'", "合计", "# x", "1,5", "007", "nan", '"', "a\r\nb", "closed"]
)
TEXTS = AWKWARD | st.text(min_size=1, max_size=8)


@settings(max_examples=40)
@given(heading=TEXTS, cell=TEXTS, name=TEXTS, cost=st.floats(0, 1e12))
def test_any_case_that_can_be_kept_comes_back_the_same(tiny, heading, cell, name, cost):
    materials = usual_materials().head(1).assign(material=name)
    tables = {
        "zones": tiny.zones.assign(**{heading: cell}),
        "sites": tiny.sites.assign(fixed_cost=cost),
        "materials": materials,
    }
    try:
        case = assemble(contents_of(tables), tiny)
    except InputError:
        return
    content = packed(case)
    assert (content is None) == any("\0" in table.to_csv() for table in case.tables.values())
    if content:
        back = own_zips.read_own_zip(content)
        assert back == case and all(back.tables[name].equals(table) for name, table in case.tables.items())


def test_only_the_tables_in_use_are_parsed(tmp_path, tiny, edited, monkeypatch):
    Browser(tmp_path).open(tiny).open(edited)
    unpacked.cache_clear()
    parsed, parse = [], own_zips._Tables._parse
    monkeypatch.setattr(own_zips._Tables, "_parse", lambda self, name: parsed.append(name) or parse(self, name))
    assert [str(case.name) for case in Browser(tmp_path).workspace.own_cases] == ["Tiny"] * 2
    assert "zones" in parsed and "lanes" not in parsed


def test_a_link_overwrites_nothing_until_something_is_changed(tmp_path, tiny):
    ann = Browser(tmp_path).open(tiny, carbon_price=1)
    link = {"share": ann.tab.share(tiny, ann.workspace.scenario), "lang": "zh"}
    ann.open(tiny, carbon_price=2)
    linked = Browser(tmp_path, query=link)
    back = Browser(tmp_path).workspace
    assert (linked.workspace.scenario.carbon_price, back.scenario.carbon_price, back.language) == (1, 2, "zh")
    linked.open(tiny, carbon_price=3)
    assert Browser(tmp_path).workspace.scenario.carbon_price == 3


def test_a_price_too_large_for_a_currency_is_told_and_not_lost(tmp_path, tiny):
    Browser(tmp_path).keep("dear", carbon_price=1e9).open(in_currency(tiny, "VND", 0.0003))
    ann = Browser(tmp_path)
    assert "too large for VND" in str(ann.arrival.notices[0]) and not ann.workspace.saved_scenarios
    assert ann.open(tiny).workspace.saved_scenarios["dear"].carbon_price == 1e9


def test_names_cannot_swell_the_store_or_break_a_page(tmp_path):
    assert list(Browser(tmp_path).keep("\0" + "x" * 10**6).workspace.saved) == ["x" * 100]
    with pytest.raises(InputError, match="not a file of named scenarios"):
        read_scenario_file("a.json", rb'{"scenarios": [{"name": "a\ud83d", "settings": {}}]}')


def test_what_two_tabs_have_kept_loads_from_its_file(tmp_path):
    tabs = [Browser(tmp_path), Browser(tmp_path)]
    for number in range(60):
        tabs[number % 2].keep(str(number), carbon_price=number)
    work = Browser(tmp_path).workspace
    assert len(read_scenario_file("a.json", write_scenario_file(work.case, work.saved_scenarios)).scenarios) == 60


def test_a_tab_that_was_forgotten_shares_nothing(tmp_path, tiny):
    ann = Browser(tmp_path).open(tiny)
    Browser(tmp_path, server=ann.server).tab.forget()
    with pytest.raises(StoreError):
        ann.tab.share(tiny, tiny.default_scenario)


def test_a_locked_store_is_loaded_once_it_is_free(tmp_path, tiny, monkeypatch):
    Browser(tmp_path).open(tiny, carbon_price=7)
    monkeypatch.setattr(database, "_BUSY_SECONDS", 0.01)
    with closing(sqlite3.connect(tmp_path / FILE_NAME, isolation_level=None)) as other_program:
        other_program.execute("BEGIN EXCLUSIVE")
        ann = Browser(tmp_path, query={"own": tiny.fingerprint})
        assert (ann.tab.trouble, ann.arrival.notices, ann.tab.load()) == (database.BUSY, [], False)
    assert ann.tab.load() and ann.tab.found.scenario.carbon_price == 7


def test_a_saved_scenario_takes_only_its_moves_to_another_case(tmp_path, tiny, shandong):
    heavy = with_settings(tiny, {"tonnes_per_mw": 50})
    ann = Browser(tmp_path).open(heavy).keep("half", collection_rate=0.5)
    content = write_scenario_file(heavy, ann.workspace.saved_scenarios)
    back = Browser(tmp_path, query={"case": "shandong"})
    assert back.workspace.saved_scenarios == {"half": shandong.scenario({"collection_rate": 0.5})}
    note = origin_note(shandong, "half", saved := back.workspace.saved["half"])
    assert "for the case “Tiny”" in note and note.endswith("apply here: Collected (τ) at 50%.")
    assert saved.for_case(heavy).tonnes_per_mw == 50 and not origin_note(heavy, "half", saved)

    file = read_scenario_file("a.json", content)
    assert file.in_currency_of(shandong).pick(None) == {"collection_rate": 0.5}
    assert "Only the levers that had been moved" in str(file.mismatch(shandong))
    assert file.in_currency_of(heavy).pick(None)["tonnes_per_mw"] == 50 and file.mismatch(heavy) is None


def test_a_scenario_from_an_older_store_opens_whole_with_a_note(tmp_path, tiny, shandong, monkeypatch):
    shutil.copy(ROOT / "tests" / "stored" / "format-1.sqlite3", tmp_path / FILE_NAME)
    monkeypatch.setattr(visitors, "time", lambda: 1_800_000_000)
    work = Browser(tmp_path, query={"case": "shandong"}).workspace
    assert work.saved_scenarios == {"一半": tiny.scenario({"collection_rate": 0.5})}
    assert "did not record its case" in origin_note(shandong, "一半", work.saved["一半"])


def test_each_bundled_case_keeps_its_levers(tmp_path, tiny, shandong):
    ann = Browser(tmp_path).open(shandong, carbon_price=7).open(tiny)
    assert {one.workspace.scenario_of(shandong).carbon_price for one in (ann, Browser(tmp_path))} == {7}


def test_the_warning_goes_once_the_store_can_be_written_again(tmp_path, tiny, monkeypatch):
    Browser(tmp_path).open(tiny)
    connect = sqlite3.connect
    with monkeypatch.context() as patch:
        patch.setattr(sqlite3, "connect", lambda file, **more: connect(f"{file.as_uri()}?mode=ro", uri=True, **more))
        ann = Browser(tmp_path)
        assert ann.tab.trouble is database.UNWRITABLE
    ann.tab.save(ann.workspace)
    assert ann.tab.trouble is None


def test_a_stored_case_keeps_its_processes_and_its_modules_by_year_of_make():
    case = load_case("australia")
    back = own_zips.read_own_zip(packed(case))
    assert back == case and back.processes == case.processes != [] and back.process_of == case.process_of
    for name, table in case.tables.items():
        assert list(back.tables[name].select_dtypes(float)) == list(table.select_dtypes(float)) or table.empty, name
