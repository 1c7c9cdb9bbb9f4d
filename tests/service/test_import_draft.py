"""The import as the Data page holds it, between a visitor's choices."""

import io
import tomllib

import pandas as pd
import pytest

from model.files.importing.table import MOST_TEXT_MB
from model.language.i18n import speaking
from model.report.importing import column_labels, import_finding, question_hints, warning_lines
from model.service import import_draft
from model.service.import_draft import ImportDraft
from tests.support.paths import ROOT

PLANTS = "plant,state,lat,lon,MW dc,kW ac,year\nA,x,48.1,11.6,40,1000,2012\nB,y,49.4,11.1,2.5,3000,2015\n"


def refreshed(draft):
    draft.refresh()
    return draft


def draft_of(text):
    return refreshed(ImportDraft("table.csv", text.encode()))


def counted(monkeypatch, name):
    calls, function = [], getattr(import_draft, name)
    monkeypatch.setattr(import_draft, name, lambda *given: calls.append(given) or function(*given))
    return calls


def test_the_file_is_read_once_and_imported_once_for_each_change(monkeypatch):
    reads, imports = counted(monkeypatch, "read_published"), counted(monkeypatch, "import_table")
    draft = refreshed(draft_of(PLANTS))
    draft.keep_rows("state", ["y"])
    assert refreshed(refreshed(draft)).result.capacity_mw == 2.5
    assert (len(reads), len(imports)) == (1, 2)


def test_a_corrected_column_takes_its_own_unit_and_can_be_undone():
    draft = draft_of(PLANTS)
    draft.change(unit="GW")
    draft.take_column("capacity", "kW ac")
    assert refreshed(draft).result.capacity_mw == 4
    draft.start_again()
    assert refreshed(draft).result.capacity_mw == 42.5
    assert column_labels(draft.table)["MW dc"] == "MW dc · 40, 2.5"


def test_a_currency_waits_for_its_own_rate():
    draft = draft_of(PLANTS)
    books = refreshed(draft).result.case.currency
    draft.set_currency("CHF")
    assert refreshed(draft).needs_rate and draft.result.case.currency == books != "CHF"
    draft.change(rate=8.0)
    assert not refreshed(draft).needs_rate and draft.result.case.currency == "CHF"
    draft.set_currency("JPY")
    assert draft.needs_rate


def test_a_sheet_is_asked_for_and_can_be_changed():
    plants = pd.read_csv(io.StringIO(PLANTS))
    with pd.ExcelWriter(book := io.BytesIO()) as writer:
        plants.to_excel(writer, sheet_name="East", index=False)
        plants[1:].to_excel(writer, sheet_name="West", index=False)
    draft = refreshed(ImportDraft("book.xlsx", book.getvalue()))
    assert draft.question.choices == ("East", "West")
    draft.answer(draft.question, "East")
    draft.keep_rows("state", ["x"])
    assert refreshed(draft).result.capacity_mw == 40
    draft.open_sheet("West")
    assert refreshed(draft).result.capacity_mw == 2.5


def test_answers_add_up_and_no_question_names_a_flag():
    draft = draft_of("place,lat,lon,2030,2040\nA,48.1,11.6,5,7\nB,49.4,11.1,6,2\n")
    answers = {"unit": "MW", "figures": "scrap", "columns": "2040"}
    while question := draft.question:
        assert "--" not in f"{question.question} {question_hints(question)}"
        draft.answer(question, answers.pop(question.option))
        draft.refresh()
    assert list(draft.result.case.zones["scrap_mw"].sort_values()) == [2, 7]


@pytest.mark.parametrize(
    ("language", "finding", "place"), [("en", "2 places with 90 MW", "Hainan"), ("zh", "2个地区", "海南")]
)
def test_a_warning_names_the_place_and_not_a_row_of_the_case(language, finding, place):
    result = draft_of("Cumulative capacity (MW),\nprovince,2016,2017\nHainan,34,33\nShandong,50,57\n").result
    with speaking(language):
        assert finding in import_finding(result)
        assert [line for line in warning_lines(result) if line.startswith(place) and "2017" in line]


def test_the_server_accepts_as_large_a_table_as_the_import():
    config = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text(encoding="utf-8"))
    assert config["server"]["maxUploadSize"] == MOST_TEXT_MB


def test_a_column_keeps_its_place_when_it_is_ticked():
    rows = ["Qa,Za,10", "Qa,Zb,21", "Qa,Za,43", "Qb,Zb,87", "Qb,Za,5"]
    draft = draft_of("Q,Z,MW,lat,lon,Start year\n" + "\n".join(f"{row},48,11,2020" for row in rows))
    draft.tick(draft.splits[0], "Qb", False)
    assert [split.column for split in refreshed(draft).splits] == ["Q", "Z"]
    assert (draft.result.splits[0].column, draft.result.capacity_mw, draft.filters) == ("Z", 74, [])
