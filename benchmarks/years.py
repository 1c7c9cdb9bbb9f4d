"""Build-outs over the years, at the size of a province and of a country."""

import json
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any

from benchmarks.generated import north_carolina, with_alternatives
from benchmarks.measures import Measure, run_command
from model import load_case
from model.formulation.horizon import build_horizon
from model.formulation.schedule import Schedule
from model.service.workers import WorkerPool
from model.studies.build_out import plan_build_out
from model.studies.runner import Runner
from model.studies.scheme import as_scheme, target_settings
from tests.support.paths import REFERENCE

# Shandong over 2040-2060: the sum of the years' own optima, and the part of it that siting can change.
_SHANDONG_BOUND, _SHANDONG_SITING = 56_386_585_399, 3_836e6


def _planned(case: str, seconds: float, *settings: str) -> tuple[dict[str, Any], float]:
    """The command's JSON, and its peak memory in GB."""
    flags = [word for setting in settings for word in ("--set", setting)]
    run = run_command("build-out", case, "--time-limit", seconds, "--json", *flags)
    return json.loads(run.output), run.peak_megabytes / 1000


def _seconds_to_first(source: str | Path, target: str | None = None) -> float:
    case, started = load_case(source), perf_counter()
    scenario = as_scheme(case, case.scenario(target_settings(target))) if target else case.default_scenario
    with WorkerPool(2) as pool:
        steps = plan_build_out(build_horizon(case, case.measured_for(scenario)), Runner(pool, 2, 30, workers=2))
        next(step for step in steps if isinstance(step.result, Schedule))
        return perf_counter() - started


def build_outs() -> Iterator[Measure]:
    years = ("first_year=2040", "last_year=2060")
    found, _ = _planned("shandong", 30, *years)
    excess = 100 * (found["total"] - _SHANDONG_BOUND) / _SHANDONG_SITING
    yield Measure("Shandong 2040-2060 in 30 s: above the bound, %", excess, 0.75)
    yield Measure("Its own proven gap, %", 100 * found["gap"], 2, detail=f"after {found['seconds']:.0f} s")
    found, _ = _planned("shandong", 30, *years, "scrap_model=regular_loss")
    yield Measure("The same under regular_loss: gap, %", 100 * found["gap"], 5)
    found, peak = _planned("china", 60, "first_year=2035", "last_year=2060")
    yield Measure("China 2035-2060 in 60 s: gap, %", 100 * found["gap"], 3.5, detail=f"after {found['seconds']:.0f} s")
    yield Measure("Its peak memory, GB", peak, 1.5)
    yield Measure(
        "First build-out, slower of Shandong and China, s", max(map(_seconds_to_first, ("shandong", "china"))), 5
    )


def schemes() -> Iterator[Measure]:
    """Twenty years with a rising target, recyclers and both processes."""
    target = f"{date.today().year + 1}=0.3,{date.today().year + 8}=0.85"
    with TemporaryDirectory() as scratch:
        regions = [(*north_carolina(Path(scratch)), 30, 1), ("The released usa", REFERENCE / "usa-released", 60, 2)]
        for name, plain, seconds, most_gap in regions:
            source = with_alternatives(plain, Path(scratch))
            yield Measure(f"{name}: the first valid scheme, s", _seconds_to_first(source, target), 5)
            run = run_command("scheme", source, "--target", target, "--time-limit", seconds, "--json")
            levy = (found := json.loads(run.output))["levy"]
            detail = f"after {found['seconds']:.0f} s; {levy['gap_per_w'] / levy['level_per_w']:.2%} of the levy"
            yield Measure(f"{name}: its gap in {seconds} s, %", 100 * found["gap"], most_gap, detail=detail)
            yield Measure(f"{name}: peak memory, GB", run.peak_megabytes / 1000, 1.5)
