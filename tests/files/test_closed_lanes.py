"""Closed lanes in files, in the editor and in exports."""

import io
import json
import re
from math import inf

import pytest
from python_calamine import CalamineWorkbook

from model import InputError, load_case, solve
from model.files.editing.edits import as_typed, edited
from model.files.writing import save_case
from model.language.i18n import speaking
from model.report.exports.downloads import WRITERS
from tests.support.cases import TINY, case_of
from tests.support.paths import FAULTS

NO_ROUTE = FAULTS / "no-route"
FORMS = {
    "km": "from,to,km\nA,C2,{}\nB,C1,100\n",
    "cost": "from,to,km,cost_per_t\nA,C2,,{}\nB,C1,100,\n",
    "matrix": "km,C1,C2\nA,,{}\nB,100,\n",
}


def closed(case):
    lanes = case.tables["lanes"]
    return {(a, b) for a, b, km, cost in lanes[["from", "to", "km", "cost_per_t"]].to_numpy() if inf in (km, cost)}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("word", ["closed", " CLOSED ", "null", "inf", "Infinity", "∞", "no route", "No-Route", "不通"])
def test_a_word_closes_a_lane(form, word):
    case = case_of(TINY, lanes=FORMS[form].format(word))
    assert closed(case) == {("A", "C2")} and not case.warnings


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("word", ["-", "—", "N/A", "n.a."])
def test_a_dash_is_estimated_with_a_warning_like_a_blank(form, word):
    case, blank = (case_of(TINY, lanes=FORMS[form].format(cell)) for cell in (word, ""))
    [warning] = case.warnings
    assert case == blank and len(blank.warnings) == (form in ("km", "cost"))  # in a matrix, a blank is plain enough
    assert warning.row == 2 and "estimated: A → C2." in str(warning)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("word", ["#NULL!", "#N/A", "-inf", "1e999", "unlimited", "closd"])
def test_other_words_are_refused(form, word):
    with pytest.raises(InputError, match="row 2"):
        case_of(TINY, lanes=FORMS[form].format(word))


def test_a_dash_on_the_diagonal_or_opposite_a_distance_needs_no_warning():
    assert not case_of(TINY, lanes="km,Alton,Barry\nAlton,-,70\nBarry,-,-\n").warnings


@pytest.mark.parametrize("column", ["km", "cost_per_t"])
def test_names_close_every_lane_between_two_places(column):
    case = case_of(TINY, lanes=f"from,to,{column}\nAlton,Barry,closed\n")
    assert closed(case) == {("A", "C2"), ("B", "C1"), ("C2", "T1"), ("C2", "D1")}


@pytest.mark.parametrize("figures", ["70,", ",9"])
def test_a_lane_with_its_own_figure_stays_open_and_is_named(figures):
    case = case_of(TINY, lanes=f"from,to,km,cost_per_t\nAlton,Barry,closed,\nA,C2,{figures}\n")
    assert closed(case) == {("B", "C1"), ("C2", "T1"), ("C2", "D1")}
    assert "stay open, as their own rows give a figure: A → C2." in str(case.warnings[0])


def test_closed_and_a_distance_must_agree():
    with pytest.raises(InputError, match=r"row 3.*closed in one place.*row 2"):
        case_of(TINY, lanes="from,to,km\nAlton,Barry,closed\nAlton,Barry,70\n")


@pytest.mark.parametrize("name", ["case.xlsx", "case.zip", "folder"])
def test_closed_is_written_as_a_word_and_read_back(tmp_path, name):
    case = case_of(TINY, lanes="from,to,km,cost_per_t\nA,C2,null,3\nB,C1,1.2340,不通\n")
    save_case(case, path := tmp_path / name)
    assert load_case(path) == case and closed(case) == {("A", "C2"), ("B", "C1")}
    if path.is_dir():
        assert "A,C2,closed,3,\nB,C1,1.234,closed," in (path / "lanes.csv").read_text(encoding="utf-8")
    elif path.suffix == ".xlsx":
        rows = CalamineWorkbook.from_filelike(io.BytesIO(path.read_bytes())).get_sheet_by_name("lanes").to_python()
        assert [row[2:4] for row in rows[1:]] == [["closed", 3], [1.234, "closed"]]


@pytest.mark.parametrize(("language", "word"), [("en", "closed"), ("zh", "不通")])
def test_the_editor_closes_and_reopens_a_lane(language, word):
    def typing(case, text):
        table = as_typed(case.tables["lanes"])
        table.loc[0, "km"] = text
        return edited(case, "lanes", table)

    with speaking(language):
        shut = typing(case_of(TINY), "no route")
        shown = as_typed(shut.tables["lanes"])
        assert closed(shut) == {("A", "C2")} and shown.loc[0, "km"] == word
        assert edited(shut, "lanes", shown) == shut
        assert edited(shut, "zones", as_typed(shut.zones)) == shut
        assert not closed(typing(shut, None))
        assert typing(shut, "80").tables["lanes"].loc[0, "km"] == 80


def test_a_routing_matrix_with_null_gets_its_plan_and_clean_exports():
    case = load_case(NO_ROUTE)
    plan = solve(case)
    assert closed(case) == {("east", "C-east"), ("middle", "C-north")}
    assert plan.total == pytest.approx(1_996_911.81, abs=0.01)
    assert not closed(case) & {(flow.sender, flow.receiver) for flow in plan.flows}
    files = {suffix: write(case, plan) for suffix, write in WRITERS.items()}
    for suffix in (".json", ".geojson"):
        json.loads(files[suffix], parse_constant=pytest.fail)
    book = CalamineWorkbook.from_filelike(io.BytesIO(files[".xlsx"]))
    cells = str([book.get_sheet_by_name(name).to_python() for name in book.sheet_names])
    brief = re.sub(r"(?s)<script.*?</script>", "", files[".html"].decode())
    for text in (cells, brief):
        assert "Closed lanes, on which nothing travels: 2." in text
        assert not re.search(r"(?i)(?<![\w+/])(inf|nan)(?![\w+/])", text)
