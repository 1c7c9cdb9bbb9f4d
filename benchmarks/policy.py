"""Chosen collection, and the least incentive."""

import json
import random
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from time import perf_counter

from model import BuildOutResult, build_out, load_case
from model.studies.policy import find_policy
from model.studies.runner import Runner
from tests.support.paths import REFERENCE

from .measures import Measure, run_command, shifted_mean
from .solving import planned, slider_positions

_LOW_PRICES = {"carbon_price": 97.49, "material_price_scale": 0.15}


def on_shandong() -> Iterator[Measure]:
    case, draw = load_case("shandong"), random.Random(21)
    fixed, chosen = [], []
    for scenario in slider_positions(case):
        policy = {"material_price_scale": draw.uniform(0.1, 0.5), "recycling_subsidy": draw.uniform(0, 400)}
        fixed.append(planned(case, scenario).seconds)
        chosen.append(planned(case, scenario, collection="chosen", **policy).seconds)
    own, other = shifted_mean(chosen), shifted_mean(fixed)
    yield Measure("Cold solve, chosen over fixed", own / other, 2, detail=f"{own:.2f} s against {other:.2f} s")

    cold, started = planned(case, case.scenario(_LOW_PRICES)).seconds, perf_counter()
    with ThreadPoolExecutor(1) as one_core:
        *_, found = find_policy(case, case.scenario(_LOW_PRICES), 0.8, Runner(one_core, 1, 60), in_full=False)
    seconds = perf_counter() - started
    yield Measure("The least incentive, in cold solves", seconds / cold, 12, detail=f"{seconds:.1f} s, {found.status}")


def on_large_regions() -> Iterator[Measure]:
    for name, target, seconds, most in (("us-200", 0, 20, 1e-4), ("us-200", 0.9, 20, 1), ("us-1000", 0, 60, 1)):
        settings = {"collection": "chosen", "landfill_cost": 1800, "collection_target": target}
        words = [word for key, value in settings.items() for word in ("--set", f"{key}={value}")]
        run = run_command("solve", REFERENCE / name, "--time-limit", str(seconds), "--json", *words)
        plan = json.loads(run.output)
        detail = f"{plan['seconds']:.1f} s, {run.peak_megabytes:.0f} MB"
        yield Measure(
            f"{name}, chosen, target {target:.0%}: gap in {seconds} s, %", 100 * plan["gap"], most, detail=detail
        )


def over_the_years() -> Iterator[Measure]:
    case = load_case("shandong")
    for scrap_model in ("fixed_life", "regular_loss"):
        found = build_out(case, collection="chosen", scrap_model=scrap_model, time_limit=30)
        gap = found.gap if isinstance(found, BuildOutResult) else 1
        yield Measure(f"Shandong's build-out, chosen, {scrap_model}: gap in 30 s, %", 100 * gap, 2)
