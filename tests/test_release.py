"""What was written for release 70f91b0, or stored with it, keeps working.

Only public names and commands are used, so no change inside pvloop is a reason to edit this file.
`released/70f91b0-commands.json` holds what that release printed for its own case.
"""

import json
import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

from model import InputError, Scenario, load_case, solve

ROOT = Path(__file__).parents[1]
RELEASE = ROOT / "tests" / "released" / "70f91b0"
FINGERPRINT = "d26fde88f5d39211"
FREE_TO_CHANGE = {"seconds", "pvloop_version", "solver", "recommendation", "reasons", "message"}


def read_json(file):
    return json.loads(file.read_text(encoding="utf-8"))


TOTALS = read_json(RELEASE / "totals.json")
COMMANDS = read_json(RELEASE.with_name("70f91b0-commands.json"))


def python(*words):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    line = [sys.executable, *map(str, words)]
    return subprocess.run(line, cwd=ROOT, env=environment, capture_output=True, encoding="utf-8")


def pvloop(*words):
    return python("-m", "model", *words)


def assert_holds(now, released, place="JSON"):
    """All that was released is still there. Objects may have gained keys."""
    if isinstance(released, dict):
        assert released.keys() <= now.keys(), place
        for key, value in released.items():
            if key in FREE_TO_CHANGE:
                assert type(now[key]) is type(value) and bool(now[key]) == bool(value), f"{place}.{key}"
            else:
                assert_holds(now[key], value, f"{place}.{key}")
    elif isinstance(released, list):
        assert len(now) == len(released), place
        for at, value in enumerate(released):
            assert_holds(now[at], value, f"{place}[{at}]")
    elif isinstance(released, float):
        assert now == pytest.approx(released, rel=1e-6, abs=1e-6), place
    else:
        assert now == released, place


def with_flows_by_lane(result):
    return result | {"flows": {(flow["from"], flow["to"]): flow for flow in result["flows"]}}


def test_the_program_runs():
    done = python(RELEASE / "program.py")
    assert (done.returncode, done.stdout.strip()) == (0, "all hold"), done.stderr


@pytest.mark.parametrize("file", ["case.xlsx", "case.zip"])
def test_the_case_opens_whole_and_gives_its_totals(file):
    case = load_case(RELEASE / file)
    assert (case.fingerprint, case.warnings) == (FINGERPRINT, ())
    assert list(case.zones["name_zh"]) == [f"地区{number}" for number in range(5)]
    assert set(case.zones["remark"]) == {"=keep me"}
    assert solve(case, plan="ours").to_dict()["open"]["dismantling"] == ["T-north"]
    saved = read_json(RELEASE / "scenarios.json")["scenarios"]
    totals = {entry["name"]: solve(case, Scenario(**entry["settings"])).total for entry in saved}
    assert totals == pytest.approx(TOTALS, abs=0.01)


@pytest.mark.parametrize("name", TOTALS)
def test_the_scenario_file_opens_with_no_warning(name):
    done = pvloop(
        "solve", RELEASE / "case.xlsx", "--scenario", RELEASE / "scenarios.json", "--scenario-name", name, "--json"
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert json.loads(done.stdout)["total"] == pytest.approx(TOTALS[name], abs=0.01)


def test_the_result_opens_as_a_scenario_and_is_given_again(tmp_path):
    out = tmp_path / "again.json"
    done = pvloop("solve", RELEASE / "case.zip", "--scenario", RELEASE / "result.json", "--out", out, "--lang", "zh")
    assert (done.returncode, done.stderr) == (0, "")
    assert_holds(with_flows_by_lane(read_json(out)), with_flows_by_lane(read_json(RELEASE / "result.json")))


def test_the_case_is_the_same_when_saved_again(tmp_path):
    done = pvloop("convert", RELEASE / "case.zip", out := tmp_path / "again.xlsx")
    assert done.returncode == 0, done.stderr
    assert load_case(out).fingerprint == FINGERPRINT


@pytest.mark.parametrize("line", COMMANDS)
def test_a_command_prints_the_same_json(line):
    """For `robust`, that is the same futures from the same seed."""
    command, *flags = line.split()
    done = pvloop(command, RELEASE / "case.zip", *flags, "--json")
    assert done.returncode == COMMANDS[line]["exit_status"], done.stderr
    assert_holds(json.loads(done.stdout), COMMANDS[line]["json"])


def test_a_bad_scenario_raises_an_input_error_that_is_still_a_value_error():
    with pytest.raises(ValueError) as caught:
        Scenario(carbon_price=-1, carbon_prize=1, self=1)
    assert isinstance(caught.value, InputError) and len(caught.value.problems) == 3
    assert "carbon_price cannot be “-1”" in str(caught.value)
    with pytest.raises(InputError, match="both open_sites and closed_sites"):
        Scenario(open_sites=["A"], closed_sites=["A"])
    assert pickle.loads(pickle.dumps(Scenario(carbon_price=1))) == Scenario(carbon_price="1")
