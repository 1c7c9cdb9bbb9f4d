import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from model import load_case
from model.cli import main
from model.files.scenario_files import write_scenario_file
from model.scenario import LEVERS
from tests.support.cases import BAVARIA, TINY, case_of, write_folder
from tests.support.cli import run, run_json
from tests.support.paths import ROOT


@pytest.fixture
def tiny(tmp_path):
    return write_folder(tmp_path / "tiny", TINY)


def test_solve_prints_the_contract(tiny):
    plan = run_json("solve", tiny, "--set", "carbon_price=5000")
    assert plan.keys() >= {
        "status",
        "total",
        "bound",
        "gap",
        "seconds",
        "costs",
        "tonne_km",
        "emissions_t",
        "tonnes",
        "flows",
    }
    assert plan["open"]["collection"] == ["C1", "C2"] and plan["settings"].keys() == LEVERS.keys()
    assert "need one new plant of 400 t a year near Alton" in run("solve", tiny).stdout
    assert "每年收集的1,000吨废旧光伏组件" in run("solve", tiny, "--lang", "zh").stdout


@pytest.mark.parametrize("command", ["solve", "frontier"])
def test_no_plan_is_status_1_with_reasons_and_fixes(command):
    found = run_json(command, "shandong", "--set", "max_dismantling=6", status=1)
    assert "385,966 t" in found["reasons"][0] and {"max_dismantling": 7} in found["fixes"]


@pytest.mark.parametrize(
    ("words", "named"),
    [
        ("solve shandong --set collection_rate=1.5", "collection_rate cannot be “1.5”"),
        ("solve shandong --set carbon_price=nan", "carbon_price cannot be"),
        ("solve shandong --set carbon_prize=1", "Did you mean carbon_price?"),
        ("solve shandong --set carbon_price", "has no = sign"),
        ("solve shandong --set open_sites=X1", "X1"),
        ("solve shandong --set plan=mine", "published"),
        ("solve shandong --time-limit -1", "--time-limit"),
        ("solve shandong --scenario absent.json", "absent.json"),
        ("solve shandong --out plan.pdf", "plan.pdf"),
        ("solve shandog", "Did you mean shandong?"),
        ("check absent.xlsx", "absent.xlsx"),
        ("app absent", "absent"),
        ("convert shandong case.csv", "case.csv"),
        ("frontier shandong --max-price -1", "highest price"),
        ("sweep shandong --vary dismantling_rate=0.5,2", "dismantling_rate cannot be “2”"),
        ("sweep shandong --vary carbon_price=1 --workers 2 --scheduler x", "not both"),
        ("robust shandong --samples 0", "0 futures"),
        ("robust shandong --range scrap_scale=1", "not a range"),
    ],
)
def test_bad_input_is_status_2_and_named(words, named):
    result = run(*words.split())
    assert result.exit_code == 2 and named in result.stderr and not result.stdout


def test_check_lists_every_problem(tmp_path, tiny):
    assert run_json("check", tiny)["status"] == "ok"
    broken = write_folder(tmp_path / "broken", TINY | {"zones": TINY["zones"].replace("600", "-6").replace("400", "x")})
    assert [(p["table"], p["row"], p["id"]) for p in run_json("check", broken, status=2)["problems"]] == [
        ("zones", 2, "A"),
        ("zones", 3, "B"),
    ]


def test_later_settings_win(tiny, tmp_path):
    case, file = load_case(tiny), tmp_path / "kept.json"
    kept = {"one": case.scenario({"carbon_price": 1, "freight_rate": 2}), "two": case.scenario({"carbon_price": 7})}
    file.write_bytes(write_scenario_file(case, kept))
    used = run_json("solve", tiny, "--scenario", file, "--set", "freight_rate=3")["settings"]
    assert (used["dismantling_rate"], used["carbon_price"], used["freight_rate"]) == (0.8, 1, 3)
    assert run_json("solve", tiny, "--scenario", file, "--scenario-name", "two")["settings"]["carbon_price"] == 7
    assert "made for the case “Tiny”" in run("check", "shandong", "--scenario", file).stderr


def test_convert(tmp_path):
    folder = write_folder(tmp_path / "in", BAVARIA)
    assert run("convert", folder, tmp_path / "same.xlsx").exit_code == 0
    assert load_case(tmp_path / "same.xlsx") == case_of(BAVARIA)
    run("convert", folder, tmp_path / "set.zip", "--set", "carbon_price=1.234")
    assert load_case(tmp_path / "set.zip").default_scenario.carbon_price == 1.234
    assert "--propose-sites" in run("convert", folder / "zones.csv", tmp_path / "proposed").stderr
    run("convert", folder / "zones.csv", tmp_path / "proposed", "--propose-sites")
    assert len(load_case(tmp_path / "proposed").sites) == 12


def test_a_case_with_no_installs_has_no_forecast(tiny):
    result = run("forecast", tiny)
    assert result.exit_code == 2 and "Add an installs table" in result.stderr


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("frontier", "Below 2,500 CNY a tonne"),
        ("sweep --vary max_collection=0,1", "no site may open"),
        ("robust --samples 3", "is the safest bet"),
    ],
)
def test_studies_are_readable(tiny, words, said):
    result = run(*words.split(), tiny, "--workers", 1)
    assert result.exit_code == 0 and said in result.stdout


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,lat,lon,scrap_t\n", "There are no zones"),
        ("id,lat,lon,scrap_t\nTotal,,,5\n", "There are no zones"),
        ("plant,built,owner\nA,2020,B\n", "pvloop import"),
        ("owner,phone\nA,1\n", "lat, lon, and one year's scrap"),
        ("name,lat,lon,scrap_t\nA,36,118,\n", "The scrap is blank"),
        ("name,lat,lon,scrap_t\n" + "".join(f"P{n},36,118,1\n" for n in range(3001)), "more than 3,000 rows"),
    ],
    ids=["no rows", "only a total", "a plant list", "another table", "no scrap", "too many rows"],
)
def test_sites_are_not_proposed_for_a_list_that_cannot_be_used(tmp_path, text, message):
    (places := tmp_path / "list.csv").write_text(text, encoding="utf-8")
    result = run("convert", places, tmp_path / "out.xlsx", "--propose-sites")
    assert result.exit_code == 2 and message in result.stderr
    assert not (tmp_path / "out.xlsx").exists()


def test_a_fault_in_a_zone_is_not_repeated_for_its_proposed_sites(tmp_path):
    (places := tmp_path / "list.csv").write_text("name,lat,lon,scrap_t\nA,36,118,1\nA,37,118,1\n", encoding="utf-8")
    result = run("convert", places, tmp_path / "out.xlsx", "--propose-sites")
    assert result.exit_code == 2 and len(result.stderr.splitlines()) == 1


def test_an_unforeseen_failure_is_a_message_unless_details_are_asked_for(monkeypatch):
    monkeypatch.setattr("model.cli.check.load_case", lambda source: next(iter(())))
    result = CliRunner().invoke(main, ["check", "any", "--json"], catch_exceptions=False, env={"PVLOOP_DEBUG": None})
    assert result.exit_code == 2 and "did not foresee (StopIteration)" in result.stderr
    assert json.loads(result.stdout)["status"] == "failed"
    with pytest.raises(StopIteration):
        run("check", "any")


@pytest.mark.parametrize(
    ("words", "unneeded"),
    [("--help", {"pandas", "numpy"}), ("check shandong", {"pyomo", "highspy", "plotly", "streamlit"})],
)
def test_a_command_imports_only_what_it_needs(words, unneeded):
    line = [sys.executable, "-X", "importtime", "-m", "model", *words.split()]
    done = subprocess.run(line, cwd=ROOT, capture_output=True, encoding="utf-8", check=True)
    imported = {row.rpartition("|")[2].strip() for row in done.stderr.splitlines()}
    assert "click" in imported and not imported & unneeded
