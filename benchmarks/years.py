"""Build-outs over the years, at the size of a province and of a country."""

import json
from collections.abc import Iterator
from time import perf_counter
from typing import Any

from benchmarks.measures import Measure, run_command
from model import load_case
from model.formulation.horizon import build_horizon
from model.formulation.schedule import Schedule
from model.service.workers import WorkerPool
from model.studies.build_out import plan_build_out
from model.studies.runner import Runner

# Shandong over 2040-2060: the sum of the years' own optima, and the part of it that siting can change.
_SHANDONG_BOUND, _SHANDONG_SITING = 56_386_585_399, 3_836e6


def _planned(case: str, seconds: float, *settings: str) -> tuple[dict[str, Any], float]:
    """The command's JSON, and its peak memory in GB."""
    flags = [word for setting in settings for word in ("--set", setting)]
    run = run_command("build-out", case, "--time-limit", seconds, "--json", *flags)
    return json.loads(run.output), run.peak_megabytes / 1000


def _seconds_to_first(name: str) -> float:
    case, started = load_case(name), perf_counter()
    with WorkerPool(2) as pool:
        steps = plan_build_out(build_horizon(case, case.default_scenario), Runner(pool, 2, 30, workers=2))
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
