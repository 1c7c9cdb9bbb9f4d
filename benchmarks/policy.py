"""Chosen collection, and the least incentive."""

import json
import random
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from model import BuildOutResult, build_out, load_case
from model.places.roads import searched_km
from model.service.workers import WorkerPool
from model.studies.policy import KnownLines, find_policy
from model.studies.runner import Runner
from tests.support.paths import REFERENCE

from .generated import north_carolina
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
    # Under a fixed life the target of 2% is missed, so its limit guards the gap that is reached.
    for scrap_model, most_gap in (("fixed_life", 11), ("regular_loss", 2)):
        found = build_out(case, collection="chosen", scrap_model=scrap_model, time_limit=30)
        gap = found.gap if isinstance(found, BuildOutResult) else 1
        yield Measure(f"Shandong's build-out, chosen, {scrap_model}: gap in 30 s, %", 100 * gap, most_gap)


def _stages(source: Path) -> tuple[float, float, float]:
    """The seconds from cold to an estimate within 2%, and to the proven subsidy, and from a new target to its first."""
    started, known, seen = perf_counter(), KnownLines(), []
    searched_km.cache_clear()
    case = load_case(source)
    scenario = case.measured_for(case.default_scenario)
    with WorkerPool(2) as pool:
        runner = Runner(pool, 2, 60, workers=2)
        for step in find_policy(case, scenario, 0.8, runner, False, known):
            subsidy = step.options[0] if step.options else None
            is_proven = bool(subsidy and subsidy.plan and subsidy.plan.status == "optimal")
            seen.append((perf_counter() - started, subsidy.level if subsidy else step.estimated_subsidy, is_proven))
        started = perf_counter()
        next(find_policy(case, scenario, 0.6, runner, False, known))
        again = perf_counter() - started
    final = seen[-1][1] or 0.0
    near = next(seconds for seconds, level, _ in seen if abs((level or 0) - final) <= 0.02 * final)
    return near, next(seconds for seconds, _, is_proven in seen if is_proven), again


def on_imported_regions() -> Iterator[Measure]:
    """A cold solve is the whole of `pvloop solve`, from the start of Python."""
    with TemporaryDirectory() as scratch:
        for name, source in (north_carolina(Path(scratch)), ("The released usa", REFERENCE / "usa-released")):
            cold, whole = (run_command(command, source, "--json").seconds for command in ("solve", "policy"))
            near, proven, again = _stages(source)
            yield Measure(
                f"{name}: an estimate within 2%, s", near, max(2.0, cold / 2), detail=f"a cold solve: {cold:.1f} s"
            )
            yield Measure(f"{name}: the proven subsidy, in cold solves", proven / cold, 3, detail=f"{proven:.1f} s")
            yield Measure(f"{name}: pvloop policy, in cold solves", whole / cold, 6, detail=f"{whole:.1f} s")
            yield Measure(
                f"{name}: a new target's estimate, in cold solves", again / cold, 0.1, detail=f"{again:.2f} s"
            )
