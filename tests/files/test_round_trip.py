"""What is written reads back as the same case, and users' text stays text."""

import csv
import io
import zipfile

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from model import InputError, load_case, solve
from model.files.editing.edits import edited
from model.files.template import template_case
from model.files.writing import case_workbook, case_zip, save_case
from model.language.i18n import speaking
from tests.support.cases import BAVARIA, HOSTILE_NAMES, case_of, random_case, renamed, uploaded

AWKWARD = [
    *HOSTILE_NAMES,
    "007",
    "NA",
    "1e5",
    "'=x",
    "+86",
    "-",
    "<r>x</r>",
    "_x0041_",
    'a"b',
    "a,b;c",
    "a\nb\nc",
    "济南",
    "Total",
    '="1"',
    "# 1",
]
texts = st.sampled_from(AWKWARD) | st.text(st.characters(exclude_categories=("Cs", "Cc", "Cn")), max_size=8)


@settings(max_examples=30)
@given(st.integers(0, 10_000), st.data())
def test_any_case_survives_a_workbook_and_a_zip(seed, data):
    case = random_case(seed)
    for name, number in (("zones", "scrap_t"), ("sites", "fixed_cost")):
        table = case.tables[name]

        def column(values, size=len(table)):  # noqa: B008
            return data.draw(st.lists(values, min_size=size, max_size=size))

        changes = {"name": column(texts), "my note": column(texts), number: column(st.floats(0, 1e9))}
        case = edited(case, name, table.assign(**changes))
    assert uploaded({"case.xlsx": case_workbook(case)}) == case
    assert uploaded({"case.zip": case_zip(case)}) == case


@pytest.mark.parametrize("name", ["shandong", "shandong-counties"])
@pytest.mark.parametrize("out", ["case.xlsx", "case.zip", "folder"])
def test_bundled_cases_keep_their_outline(name, out, tmp_path):
    case = load_case(name)
    with speaking("zh"):
        save_case(case, tmp_path / out)
    again = load_case(tmp_path / out)
    assert (again, again.outline, again.warnings) == (case, case.outline, ())


def test_a_folder_with_another_case_is_left_alone(shandong, tmp_path):
    save_case(shandong, tmp_path)
    with pytest.raises(InputError, match="installs.csv"):
        save_case(case_of(BAVARIA), tmp_path)
    assert load_case(tmp_path) == shandong


def test_the_template_has_comments_and_drop_downs_and_gives_a_plan():
    content = case_workbook(template_case())
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert all(cell.comment for cell in book["sites"][1])
    assert "remanufacturing" in book["sites"].data_validations.dataValidation[0].formula1
    assert book["settings"].data_validations.dataValidation
    assert solve(uploaded({"template.xlsx": content})).status == "optimal"


def test_names_are_never_formulas():
    case = case_of(renamed(BAVARIA, HOSTILE_NAMES))
    cells = openpyxl.load_workbook(io.BytesIO(case_workbook(case)))["sites"]["C"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in HOSTILE_NAMES]
    exported = zipfile.ZipFile(io.BytesIO(case_zip(case))).read("sites.csv").decode("utf-8-sig")
    rows = pd.DataFrame(csv.DictReader(io.StringIO(exported)))
    assert list(rows["name"]) == ["'=1+1", "<b>x</b>", "[a](b)", "$x$", "'@@=x"]
    assert "-20.25" in list(rows["unit_cost"])
