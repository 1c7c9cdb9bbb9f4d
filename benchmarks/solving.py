"""The proof, the first plan and the large cases, against the printed equations."""

import random
from collections.abc import Iterator
from pathlib import Path
from statistics import mean, median
from tempfile import TemporaryDirectory
from time import sleep
from typing import Any

from benchmarks.generated import write_case
from benchmarks.measures import Measure, shifted_mean
from model import Case, Plan, Scenario, load_case, solve
from model.case.presets import carbon_stops
from model.files.loading import DEFAULT_CASE, bundled_case
from model.formulation.network import build_network
from model.formulation.shares import RATES
from model.service.planner import Answer, Planner
from model.tiers import TIERS, ZONE
from tests.support.peers import has_gurobi, solve_printed

# The best known plan of the county case, and the part of its total that siting can change.
COUNTY_TOTAL, COUNTY_SITING = 3_039_791_926, 256_099_094


def planned(case: Case, scenario: Scenario | None = None, **options: Any) -> Plan:
    plan = solve(case, scenario, **options)
    if not isinstance(plan, Plan):
        raise RuntimeError(plan.reasons)
    return plan


def slider_positions(case: Case) -> list[Scenario]:
    draw = random.Random(2042)
    return [
        case.scenario(
            {
                "collection_rate": draw.randint(60, 100) / 100,
                "dismantling_rate": draw.randint(50, 100) / 100,
                "remanufacturing_rate": draw.randint(50, 100) / 100,
                "carbon_price": draw.randint(0, 499) if at % 2 else draw.randint(500, 30_000),
            }
        )
        for at in range(12)
    ]


def proof() -> Iterator[Measure]:
    case = load_case("shandong")
    targets = {"gurobi_direct": ("Gurobi", 0.8), "highs": ("HiGHS", 0.22)}  # they guard the ratios that are reached
    if not has_gurobi():
        print("Gurobi is not installed, so that ratio is left out.")
        del targets["gurobi_direct"]
    ours: list[float] = []
    theirs: dict[str, list[float]] = {solver: [] for solver in targets}
    for scenario in slider_positions(case):
        plan = planned(case, scenario)
        ours.append(plan.seconds)
        for solver, times in theirs.items():
            peer = solve_printed(solver, build_network(case, scenario), time_limit=60)
            times.append(min(peer.seconds, 60))
            if plan.status != "optimal" or (peer.total and peer.total < plan.total - 2e-6 * plan.siting_cost):
                raise RuntimeError(f"{solver} found {peer.total}, and pvloop {plan.total} ({plan.status})")
    for solver, (name, target) in targets.items():
        own, other = shifted_mean(ours), shifted_mean(theirs[solver])
        detail = f"{own:.2f} s against {other:.2f} s; {theirs[solver].count(60)} of its solves capped"
        yield Measure(f"Cold solve to proof over {name}, printed equations", own / other, target, detail=detail)


_SLIDERS = (*RATES, "carbon_price")


def slider_step(scenario: Scenario, draw: random.Random, key: str | None = None) -> Scenario:
    key = key or draw.choice(_SLIDERS)
    now, way = getattr(scenario, key), draw.choice([-1, 1])
    if key == "carbon_price":
        stops = sorted(carbon_stops(bundled_case(DEFAULT_CASE)))
        return scenario.changed({key: stops[max(0, min(stops.index(now) + way, len(stops) - 1))]})
    return scenario.changed({key: round(now + (way if now < 1 else -1) / 100, 2)})


def proven(planner: Planner, case: Case, scenario: Scenario) -> Answer:
    while (answer := planner.ask(case, scenario, "walker")).is_checking:
        sleep(0.01)
    return answer


def look_ahead() -> Iterator[Measure]:
    """Steps back to settings already visited would flatter the figure, so they are not made."""
    case, draw, planner = load_case("shandong"), random.Random(3), Planner()
    scenario, key = case.default_scenario, None
    proven(planner, case, scenario)
    visited = {scenario}
    were_ready: list[bool] = []
    while len(were_ready) < 20:
        next_key = key if key and draw.random() < 0.75 else draw.choice(_SLIDERS)
        if (step := slider_step(scenario, draw, next_key)) in visited:
            continue
        answer = planner.ask(case, step, "walker")
        if next_key == key:
            were_ready.append(not answer.is_checking and answer.plan is not None and answer.plan.status == "optimal")
        scenario, key = step, next_key
        visited.add(step)
        sleep(3)
    planner.close()
    yield Measure("Moves on with the same slider that arrive proven, %", 100 * mean(were_ready), least=70)


def first_plan() -> Iterator[Measure]:
    case, draw, planner = load_case("shandong"), random.Random(1), Planner()
    scenario = case.default_scenario
    excesses: list[float] = []
    while len(excesses) < 31:
        first = planner.ask(case, scenario, "walker")
        last = proven(planner, case, scenario)
        if first.is_checking and first.plan and last.plan:  # a step back to a known plan would flatter the figure
            excesses.append(100 * (first.plan.total - last.plan.total) / last.plan.siting_cost)
        scenario = slider_step(scenario, draw)
    planner.close()
    steps = excesses[1:]
    yield Measure(
        "First plan's excess over the optimum, median %", median(steps), 0.5, detail=f"worst {max(steps):.2f}%"
    )


def counties() -> Iterator[Measure]:
    plan = planned(load_case("shandong-counties"), time_limit=20)
    excess = 100 * (plan.total - COUNTY_TOTAL) / COUNTY_SITING
    yield Measure("Counties in 20 s: % over the best known plan", excess, 0.5, detail=f"took {plan.seconds:.1f} s")
    yield Measure("Counties in 20 s: proven gap, %", 100 * plan.gap, 2)


def two_stage() -> Iterator[Measure]:
    counts = dict(zip((ZONE, *TIERS), (200, 100, 50, 1, 1), strict=True))
    for seed in range(3):
        with TemporaryDirectory() as scratch:
            write_case(Path(scratch) / "case", counts, seed)
            case = load_case(Path(scratch) / "case")
        plan = planned(case, time_limit=20)
        peer = solve_printed("highs", build_network(case, case.default_scenario), time_limit=20)
        ratio = round(plan.total / peer.total, 9) if peer.total else 0.0
        yield Measure(f"Two-stage case {seed}: total over HiGHS's in 20 s", ratio, 1, detail=f"gap {plan.gap:.1%}")
