"""The public studies, as a Python user calls them."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

from model import InputError, forecast, frontier, load_case, robust, solve, sweep
from tests.support.cli import run_json
from tests.support.paths import FAULTS, ROOT

SMALL = str(FAULTS / "clean")

SCRIPT = """
import json, multiprocessing, sys
from model import frontier, load_case, robust, sweep

multiprocessing.set_start_method("spawn", force=True)  # as on Windows
print("started")
case = load_case(sys.argv[1])
results = [
    frontier(case, max_price=500, workers=1, freight_rate=2),
    sweep(case, vary={"carbon_price": [0, 100]}, workers=1, freight_rate=2),
    robust(case, samples=3, seed=4, ranges={"scrap_scale": (0.9, 1)}, workers=1, freight_rate=2),
]
print(repr([result.to_dict() for result in results]))
"""


def test_a_script_with_no_main_guard_runs_once_and_gets_what_the_commands_print(tmp_path):
    (script := tmp_path / "plain.py").write_text(SCRIPT, encoding="utf-8")
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUTF8": "1"}
    ended = subprocess.run(
        [sys.executable, script, SMALL], env=environment, capture_output=True, encoding="utf-8", timeout=120
    )
    assert (ended.returncode, ended.stderr) == (0, "")
    started, results = ended.stdout.splitlines()
    shared = (SMALL, "--workers", "1", "--set", "freight_rate=2")
    expected = [
        run_json("frontier", *shared, "--max-price", "500"),
        run_json("sweep", *shared, "--vary", "carbon_price=0,100"),
        run_json("robust", *shared, "--samples", "3", "--seed", "4", "--range", "scrap_scale=0.9,1"),
    ]
    assert expected[0]["status"] == "optimal"
    assert (started, results) == ("started", repr(expected))


def test_a_forecast_takes_a_scenario_and_settings(shandong):
    found = forecast(shandong, shandong.scenario({"scrap_model": "early_loss"}), year=2040)
    assert found.to_dict() == run_json("forecast", "shandong", "--set", "scrap_model=early_loss", "--set", "year=2040")
    [region] = [row.scrap_t for row in found.years if row.year == 2040]
    assert sum(zone.scrap_t for zone in found.zones) == pytest.approx(region)


def test_a_sweep_takes_an_array_and_agrees_with_solve():
    case = load_case(SMALL)
    found = sweep(case, vary={"carbon_price": np.array([0, 900])}, workers=1)
    assert [result.settings for result in found.results] == [{"carbon_price": 0}, {"carbon_price": 900}]
    assert found.results[1].total == pytest.approx(solve(case, carbon_price=900).total)
    assert json.loads(json.dumps(found.to_dict())) == found.to_dict()


def test_a_frontier_with_no_plan_says_why(shandong):
    found = frontier(shandong, max_dismantling=1, workers=1)
    assert (found.status, found.segments) == ("infeasible", ())
    assert found.to_dict()["reasons"] == found.no_plan.reasons != []


@pytest.mark.parametrize(
    ("study", "options", "named"),
    [
        (frontier, {"max_price": "high"}, "highest price"),
        (frontier, {"workers": 0}, "workers"),
        (frontier, {"time_limit": -1}, "time limit"),
        (forecast, {"lifetme": 20}, "lifetime"),
        (sweep, {"vary": {}}, "list of values"),
        (sweep, {"vary": {"carbon_price": []}}, "list of values"),
        (sweep, {"vary": {"carbon_price": "100"}}, "list of values"),
        (robust, {"samples": 2.5}, "2.5 futures"),
        (robust, {"seed": -1}, "seed"),
        (robust, {"ranges": {"scrap_scale": 1}}, "low and a high"),
    ],
)
def test_a_bad_option_is_named(shandong, study, options, named):
    with pytest.raises(InputError, match=named):
        study(shandong, **options)
