"""Plans as files, scenarios as files, and scenarios as links."""

import io
import json
from urllib.parse import parse_qsl, urlencode

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from model import InputError, __version__, solve
from model.files.links import apply_leniently, link_query, read_link
from model.files.scenario_files import read_scenario_file, write_scenario_file
from model.language.i18n import speaking
from model.report.exports.downloads import WRITERS
from tests.support.cases import BAVARIA, HOSTILE_NAMES, TINY, case_of, random_settings, renamed, write_folder
from tests.support.cli import run

CASE = case_of(renamed(BAVARIA, HOSTILE_NAMES))
PLAN = solve(CASE, carbon_price=123.5)


def cells(content):
    return [cell for sheet in openpyxl.load_workbook(io.BytesIO(content)) for row in sheet for cell in row]


@pytest.mark.parametrize("suffix", WRITERS)
def test_each_file_records_the_case_scenario_status_and_version(suffix):
    content = WRITERS[suffix](CASE, PLAN)
    text = " ".join(str(cell.value) for cell in cells(content)) if suffix == ".xlsx" else content.decode()
    text = text.rpartition("<footer>")[2]
    assert all(fact in text for fact in ("Bavaria", CASE.fingerprint, "123.5", "optimal", __version__))


def test_the_workbook_holds_numbers_and_text_but_no_formula():
    content = WRITERS[".xlsx"](CASE, PLAN)
    assert openpyxl.load_workbook(io.BytesIO(content)).sheetnames == [
        "Summary",
        "Plants",
        "Settings",
        "Sites",
        "Flows",
        "Sources",
    ]
    assert {cell.value for cell in cells(content)} >= {*HOSTILE_NAMES, PLAN.total}
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells(content))


def test_files_follow_the_language():
    with speaking("zh"):
        assert "总成本（未扣收入）" in {cell.value for cell in cells(WRITERS[".xlsx"](CASE, PLAN))}
        assert "假设与来源" in WRITERS[".html"](CASE, PLAN).decode()


def test_the_brief_escapes_names():
    body = WRITERS[".html"](CASE, PLAN).decode().rpartition("<body>")[2]
    assert "&lt;b&gt;x&lt;/b&gt;" in body and "<b>x</b>" not in body


def test_geojson_has_longitude_first_and_every_flow():
    features = json.loads(WRITERS[".geojson"](CASE, PLAN))["features"]
    assert features[0]["geometry"] == {"type": "Point", "coordinates": [11.575, 48.137]}
    assert {f["properties"]["id"] for f in features if f["properties"].get("open")} == set(PLAN.sites)
    assert sum(f["geometry"]["type"] == "LineString" for f in features) == len(PLAN.flows)


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    tiny, out = write_folder(tmp_path / "tiny", TINY), tmp_path / "out" / "plan.json"
    assert run("solve", tiny, "--out", out).exit_code == 0
    before = out.read_bytes()
    assert run("solve", tiny, "--out", out, "--set", "max_disposal=0").exit_code == 1

    def fill_the_disk(path, content):
        path.write_text("half", encoding="utf-8")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("pathlib.Path.write_bytes", fill_the_disk)
    result = run("solve", tiny, "--out", out)
    assert result.exit_code == 2 and "No space left" in result.stderr
    assert list(out.parent.iterdir()) == [out] and out.read_bytes() == before


@given(st.integers(0, 10_000))
def test_a_scenario_survives_a_link_and_a_file(shandong, seed):
    scenario = shandong.scenario(random_settings(shandong, seed) | {"freight_rate": seed / 7})
    link = read_link(dict(parse_qsl(urlencode(link_query("shandong", shandong, scenario)), keep_blank_values=True)))
    assert apply_leniently(shandong, link.settings) == (scenario, [])
    saved = read_scenario_file("kept.json", write_scenario_file(shandong, {"=名": scenario}))
    assert shandong.scenario(saved.pick("=名")) == scenario and saved.mismatch(shandong) is None


def test_a_link_never_names_a_path():
    link = read_link({"case": "data/shandong"})
    assert link.case_name is None and "data/shandong" in str(link.problems[0])


def test_a_file_of_format_1_opens(shandong):
    stored = {"format": "pvloop-scenarios", "format_version": 1, "case": {"name": "Shandong, 17 cities"}}
    stored["scenarios"] = [{"name": "Ours", "settings": {"carbon_price": 100.0, "open_sites": ["C02"], "plan": None}}]
    scenario = shandong.scenario(read_scenario_file("kept.json", json.dumps(stored).encode()).pick(None))
    assert (scenario.carbon_price, scenario.open_sites) == (100, ("C02",))


@pytest.mark.parametrize(
    "content", [b"", b"[]", b"\xff", b'{"format_version": 2}', b'{"scenarios": [1]}', b'{"colour": 1}']
)
def test_a_bad_scenario_file_is_named(content):
    with pytest.raises(InputError, match="kept.json"):
        read_scenario_file("kept.json", content)
