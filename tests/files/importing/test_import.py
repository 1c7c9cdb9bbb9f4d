"""The import command and function, and telling a published table from a case."""

import json
import pickle

import pytest
from click.testing import CliRunner

from model import InputError, OpenQuestion, import_case, load_case, solve
from model.cli import main
from model.files.importing import read_published
from model.files.importing.table import MOST_ROWS
from model.files.loading import DATA_FOLDER
from model.files.recognition import is_published
from model.files.writing import case_workbook
from tests.support.paths import SHARED, needs_shared
from tests.support.published import installs, told

REAL = SHARED / "real"

PLANTS = "name,state,lat,lon,MW,year\nA,x,36.6,117.0,100,2015\nB,x,36.1,120.3,300,2018\nC,y,35,118,50,2018\n"


@pytest.fixture
def plants(tmp_path):
    (file := tmp_path / "plants.csv").write_text(PLANTS, encoding="utf-8")
    return file


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


def test_the_command_writes_the_case_that_the_function_returns(plants, tmp_path):
    done = run("import", plants, tmp_path / "case.xlsx", "--where", "state=x", "--json")
    result = import_case(plants, where={"state": "x"})
    assert (done.exit_code, json.loads(done.stdout)) == (0, result.to_dict())
    assert (result.rows_used, result.capacity_mw, result.zones) == (2, 400, 2)
    assert load_case(tmp_path / "case.xlsx") == result.case
    assert solve(result.case).status == "optimal"


def test_the_command_says_how_it_read_the_table(plants, tmp_path):
    assert "Capacity in 2018: 450 MW" in run("import", plants, tmp_path / "en").stdout
    assert "2018年装机容量：450 MW" in run("import", plants, tmp_path / "zh", "--lang", "zh").stdout


@pytest.mark.parametrize(
    ("flags", "remedy"),
    [
        (["--column", "year="], "--built"),
        (["--column", "size=MW"], "capacity"),
        (["--column", "capacity=MV"], "No column"),
        (["--where", "state=z"], "x, y"),
        (["--where", "state"], "HEADING=VALUE"),
        (["--unit", "acres"], "kW"),
        (["--zones", "0"], "--zones"),
        (["--country", "Atlantis"], "two-letter"),
        (["--currency", "EUR"], "--rate"),
        (["--sheet", "other"], "--sheet"),
        (["--set", "year=1"], "year"),
    ],
)
def test_a_failure_writes_nothing(plants, tmp_path, flags, remedy):
    done = run("import", plants, tmp_path / "case", *flags)
    assert done.exit_code == 2 and remedy in done.stderr
    assert list(tmp_path.iterdir()) == [plants]


def test_a_question_names_the_argument_that_answers_it(plants):
    with pytest.raises(OpenQuestion) as asked:
        import_case(plants, columns={"year": ""})
    assert pickle.loads(pickle.dumps(asked.value)).option == "built"


def test_too_many_rows_are_refused_unread():
    with pytest.raises(InputError, match="200,000 rows"):
        read_published("plants.csv", b"lat,lon,MW\n" + b'"\n' * 2 * MOST_ROWS)


def test_converting_does_not_take_a_plant_list_for_scrap(plants, tmp_path):
    plants.write_text(PLANTS.replace("state", "owner"), encoding="utf-8")
    done = run("convert", plants, tmp_path / "case", "--propose-sites")
    assert done.exit_code == 2 and "pvloop import" in done.stderr
    assert "pvloop import" in run("check", plants).stderr


def test_a_bare_mw_in_a_case_is_scrap_with_a_warning(tmp_path):
    (tmp_path / "zones.csv").write_text("name,lat,lon,MW\nA,36.6,117,100\nB,36.1,120.3,300", encoding="utf-8")
    done = run("convert", tmp_path, tmp_path / "case.zip", "--propose-sites")
    assert done.exit_code == 0 and "“MW” was read as one year's scrap" in done.stderr


def test_a_published_table_is_told_from_a_case(shandong):
    published = [
        ("sites.csv", PLANTS),
        ("装机容量.csv", "地区,2020年,2021年\n济南,1,2"),
        ("a.csv", "city,year,cumulative_mw\nJinan,2020,1"),
    ]
    published.append(("baseline.csv", "year,new capacity,lifetime\nyear,MW,years\n1995,12.5,20"))
    assert all(is_published([(name, text.encode())]) for name, text in published)
    own = [(file.name, file.read_bytes()) for file in DATA_FOLDER.glob("[sc]*/*.csv")]
    own += [("a.xlsx", case_workbook(shandong)), ("a.csv", b"city,scrap_t\nJinan,1"), ("a.xlsx", b"damaged")]
    assert [name for name, content in own if is_published([(name, content)])] == []


@needs_shared
def test_the_us_register():
    whole = import_case(REAL / "uspvdb_v3_0_20250430.csv")
    state = import_case(REAL / "uspvdb_v3_0_20250430.csv", where={"p_state": "NC"}, zones=8)
    assert solve(whole.case).status == "optimal"
    assert (whole.rows_used, whole.capacity_mw, whole.zones) == (5712, pytest.approx(123_930.6), 50)
    assert (state.rows_used, state.capacity_mw) == (750, pytest.approx(8864.8))
    assert solve(state.case).status == "optimal"


@needs_shared
def test_the_chinese_yearbooks():
    yearly = import_case(REAL / "nea_year_end.xlsx")
    assert (yearly.zones, yearly.capacity_mw, installs(yearly, "shandong")[2025]) == (31, 1_199_915, 94_849)
    quarterly = import_case(REAL / "nea_quarterly_gw.csv", where={"Category": "Total"})
    assert (quarterly.zones, installs(quarterly)[2025]) == (31, pytest.approx(1_199_915, abs=2))
    assert "Xinjiang" in told(quarterly)
    assert solve(yearly.case).status == solve(quarterly.case).status == "optimal"
