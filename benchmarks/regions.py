"""Proofs at the size of real regions, where every place is a candidate for every tier."""

import json
import random
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import sleep
from typing import Any

from benchmarks.generated import as_imported, even_region, open_region, with_alternatives
from benchmarks.measures import Measure, run_command, timed
from benchmarks.solving import planned, proven, slider_step
from model import Case, load_case
from model.files.editing.cost_books import shipped_book
from model.files.editing.costing import with_book
from model.files.writing import save_case
from model.formulation.network import build_network
from model.service.planner import Planner
from tests.support.paths import REFERENCE
from tests.support.peers import solve_printed
from tests.support.reference import reference_case

_PROVEN = 1e-4  # per cent
_OVERRUN = 1.05
_SEEDS = (101, 102, 103)  # not used in tuning


def _solved(case: Case, seconds: float) -> tuple[dict[str, Any], float]:
    """The plan's JSON, and the command's peak memory in GB."""
    with TemporaryDirectory() as scratch:
        save_case(case, file := Path(scratch) / "case.zip")
        run = run_command("solve", file, "--time-limit", seconds, "--json")
    return json.loads(run.output), run.peak_megabytes / 1000


def _with_shandongs_limits(case: Case) -> Case:
    limits = load_case("shandong").sites.groupby("tier")[["min_t", "max_t"]].median()
    with TemporaryDirectory() as scratch:
        save_case(case, folder := Path(scratch) / "case")
        sites = case.sites.drop(columns=limits.columns).join(limits, on="tier")
        sites.to_csv(folder / "sites.csv", index=False)
        return load_case(folder)


def references() -> Iterator[Measure]:
    us_200 = reference_case("us-200")
    cases = [
        ("136 counties", as_imported(reference_case("counties-open"), "china"), 20, _PROVEN),
        ("us-200, cost book alone", with_book(us_200, shipped_book("us")), 20, _PROVEN),
        ("us-200", as_imported(us_200, "us"), 20, _PROVEN),
        ("us-1000", as_imported(reference_case("us-1000"), "us"), 60, 1),
        ("us-200 with limits", _with_shandongs_limits(us_200), 20, 10),
    ]
    with TemporaryDirectory() as scratch:
        cases.append(("300 even zones", load_case(even_region(Path(scratch))), 30, 2))
    for name, case, seconds, most_gap in cases:
        plan, peak = _solved(case, seconds)
        detail = f"{plan['status']} after {plan['seconds']:.1f} s, {peak:.2f} GB"
        yield Measure(f"{name} in {seconds} s: gap, %", 100 * plan["gap"], most_gap, detail=detail)
        if name in ("136 counties", "us-200"):
            peer = solve_printed("highs", build_network(case, case.default_scenario), seconds)
            excess = (plan["total"] - peer.total) / abs(plan["total"]) if peer.total else -1.0
            detail = f"its gap {peer.gap:.0%}" if peer.total else "HiGHS found no plan"
            yield Measure(f"{name}: total above HiGHS's, %", round(100 * excess, 7), 0, detail=detail)
        if name == "us-1000":
            yield Measure(f"{name}: peak memory, GB", peak, 1.5)


def recyclers_and_processes() -> Iterator[Measure]:
    with TemporaryDirectory() as scratch:
        plain, both = (
            load_case(source := REFERENCE / "usa-released"),
            load_case(with_alternatives(source, Path(scratch))),
        )
    for case in (plain, both):
        planned(case)  # the roads are measured once
    runs = [[planned(case, year=year) for year in (2035, 2042, 2050)] for case in (both, plain)]
    own, other = (sum(plan.seconds for plan in plans) for plans in runs)
    detail = f"{own:.2f} s against {other:.2f} s"
    yield Measure("usa in three years: with recyclers and processes over without", own / other, 2, detail=detail)
    yield Measure("Of those six, not proven", sum(plan.status != "optimal" for plans in runs for plan in plans), 0)


def under_emission_rules() -> Iterator[Measure]:
    """Each cap is a share of what the plan emits with none."""
    case = reference_case("us-200")
    uncapped = planned(case).emissions_t
    positions: dict[str, dict[str, Any]] = {
        f"capped at {share:.0%}": {"emission_cap": share * uncapped} for share in (0.8, 0.5, 0.25)
    }
    for tier, count in (("collection", 10), ("dismantling", 5)):
        positions[f"least emissions, {count} {tier} sites"] = {"objective": "emissions", f"max_{tier}": count}
    for name, settings in positions.items():
        plan = planned(case, time_limit=20, **settings)
        yield Measure(f"us-200, {name}: gap, %", 100 * plan.gap, 2, detail=f"{plan.status} after {plan.seconds:.1f} s")


def growth() -> Iterator[Measure]:
    for count in (100, 200, 500, 1000):
        plans, peaks = zip(*(_solved(open_region(count, seed), 60) for seed in _SEEDS), strict=True)
        times = ", ".join(f"{plan['seconds']:.1f}" for plan in plans)
        detail = f"{sum(plan['status'] == 'optimal' for plan in plans)} proven; {times} s; {max(peaks):.2f} GB"
        yield Measure(f"{count} zones, 3 seeds: worst gap, %", 100 * max(p["gap"] for p in plans), 1, detail=detail)
    plan, _ = _solved(open_region(1000, _SEEDS[0]), 3)
    yield Measure("1000 zones in 3 s: time taken over the limit", plan["seconds"] / 3, _OVERRUN)


def slider_to_proof() -> Iterator[Measure]:
    def wait(case: Case) -> float:
        planner, draw, scenario = Planner(), random.Random(5), case.default_scenario
        proven(planner, case, scenario)
        waits = []
        for key in ("collection_rate", "dismantling_rate", "remanufacturing_rate", "carbon_price") * 3:
            scenario = slider_step(scenario, draw, key)  # another slider each time, so that none is solved ahead
            waits.append(timed(proven, planner, case, scenario))
            sleep(0.2)
        planner.close()
        return median(waits)

    region, shandong = max(wait(open_region(50, seed)) for seed in _SEEDS), wait(load_case("shandong"))
    detail = f"{region:.2f} s against {shandong:.2f} s"
    yield Measure("Slider move to proof, 50 zones over Shandong", region / shandong, 1, detail=detail)
