"""Proofs hold whatever the scale of costs, tonnes and distances, and a solver's failure is called one."""

import random
import subprocess
import sys

import highspy
import pytest
from pytest import approx

from model import Plan, load_case, solve
from model.formulation.network import build_network
from model.formulation.plan import with_bound
from model.solving import highs
from model.solving.milp import branching, solver
from model.tiers import LEGS, TIERS, ZONE
from tests.support.audit import assert_valid
from tests.support.cases import TINY, case_of
from tests.support.exact import least_siting_cost
from tests.support.paths import FAULTS, ROOT

pytestmark = pytest.mark.long


def wild_case(seed):
    """Each kind of figure has its own scale, and single figures stray far from it."""
    rng = random.Random(seed)
    tonne, money, km = 10 ** rng.uniform(-3, 5), 10 ** rng.uniform(-4, 3), 10 ** rng.uniform(-2, 2)

    def stray(down, up):
        return rng.uniform(0.2, 1) * (10 ** rng.uniform(-down, up) if rng.random() < 0.3 else 1)

    ids = {ZONE: [f"Z{i}" for i in range(rng.randint(2, 3))]}
    scrap = [tonne * stray(11, 2) for _ in ids[ZONE]]
    zones = ["id,lat,lon,scrap_t"] + [f"{z},36,118,{t:.25f}" for z, t in zip(ids[ZONE], scrap, strict=True)]
    sites = ["id,tier,lat,lon,fixed_cost,unit_cost,min_t,max_t"]
    for tier in TIERS:
        ids[tier] = [f"{tier[:4]}{i}" for i in range(rng.choice([1, 2, 2, 3 if tier == "collection" else 2]))]
        for site in ids[tier]:
            least = rng.choice([0, 0, 0.2 * stray(6, 0)]) * sum(scrap)
            most = rng.choice(["", "", f"{least + 1.5 * stray(6, 3) * sum(scrap):.25f}"])
            fixed = min(money * tonne * stray(6, 6), 1e14)
            unit = rng.choice([1, -1]) * money * stray(3, 5)
            sites.append(f"{site},{tier},36,118,{fixed:.25f},{unit:.25f},{least:.25f},{most}")
    lanes = ["from,to,km,cost_per_t"]
    for a, b in LEGS:
        for i in ids[a]:
            for j in ids[b]:
                cost = rng.choice(["closed", "1e12", *[f"{min(money * stray(6, 9), 1e12):.25f}"] * 10])
                lanes.append(f"{i},{j},{km * stray(7, 5):.25f},{cost}")
    case = case_of({"zones": "\n".join(zones), "sites": "\n".join(sites), "lanes": "\n".join(lanes)})
    settings = {"carbon_price": rng.choice([0, 100]), "dismantling_rate": rng.choice([0.5, 0.8, 0.99])}
    if rng.random() < 0.25:
        settings["emission_cap"] = sum(scrap) * km * 10 ** rng.uniform(-4.2, -2)
    return case, case.scenario(settings)


@pytest.mark.parametrize("seed", range(120))
def test_wild_scales_give_the_exact_optimum(seed):
    case, scenario = wild_case(seed)
    exact = least_siting_cost(build_network(case, scenario))
    result = solve(case, scenario)
    assert result.status == ("infeasible" if exact is None else "optimal")
    if isinstance(result, Plan):
        assert result.siting_cost == approx(exact, rel=1e-6, abs=0)
        for zone, scrap in zip(case.zones["id"], case.zones["scrap_t"], strict=True):
            sent = sum(flow.tonnes for flow in result.flows if flow.sender == zone)
            assert sent == approx(scrap * scenario.collection_rate, rel=1e-4, abs=0)


@pytest.mark.parametrize(
    ("name", "total"), [("clean", 1_935_754.20), ("barred-lanes", 3_015_564_174.18), ("no-route", 1_996_911.81)]
)
def test_right_totals(name, total):
    case = load_case(FAULTS / name)
    plan = solve(case)
    assert (plan.status, plan.total) == ("optimal", approx(total, abs=0.01))
    assert_valid(case, plan)


def test_a_kilogram_beside_megatonnes_has_its_flow():
    case = load_case(FAULTS / "tiny-zone")
    plan = solve(case)
    assert plan.status == "optimal"
    assert sum(flow.tonnes for flow in plan.flows if flow.sender == "west") == approx(
        0.001 * plan.scenario.collection_rate
    )


@pytest.mark.parametrize("apart", [1e-3, 1e-6, 1e-9])
def test_least_emissions_with_sites_almost_on_top_of_each_other(apart):
    rng = random.Random(1)
    sites = ["id,tier,lat,lon,fixed_cost,unit_cost,max_t"] + [
        f"{tier}{i},{tier},{36 + apart * rng.random():.12f},118,{rng.randint(1, 9)}000,{rng.randint(1, 900)},700"
        for tier in TIERS
        for i in range(3)
    ]
    case = case_of({"zones": "id,lat,lon,scrap_t\nA,37,118,600\nB,35,119,400\n", "sites": "\n".join(sites)})
    plan = solve(case, objective="emissions")
    assert plan.status == "optimal"
    assert plan.emissions_t <= solve(case).emissions_t * (1 + 2e-9)


@pytest.mark.parametrize(
    ("lanes", "settings", "named"),
    [
        ("B,C1,closed\nB,C2,closed", {}, "Barry"),
        ("B,C1,closed", {"closed_sites": ["C2"]}, "Barry"),
        ("B,C1,closed\nC2,T1,closed", {}, "Dismantling cannot be reached from Barry"),
        ("B,C1,closed\nA,C2,closed", {"max_collection": 1}, "Barry"),
        ("B,C1,closed\nB,C2,closed", {"objective": "emissions"}, "Barry"),
        ("B,C1,closed\nB,C2,closed", {"emission_cap": 1e6}, "Barry"),
    ],
)
def test_the_place_that_closed_lanes_cut_off_is_named(lanes, settings, named):
    case = case_of(TINY, lanes=f"from,to,km\n{lanes}\n")
    result = solve(case, **settings)
    assert result.status == "infeasible" and named in " ".join(result.reasons)
    assert bool(result.fixes) == ("closed_sites" in settings or "max_collection" in settings)
    for fix in result.fixes:
        assert_valid(case, solve(case, **settings | fix))


def test_a_bound_above_the_total_is_reported_and_proves_nothing():
    plan = solve(case_of(TINY))
    doubted = with_bound(plan, plan.siting_cost + 1)
    assert doubted.status == "feasible" and doubted.gap == approx(1)
    assert "bound was above" in doubted.to_dict()["failure"]


def test_a_solver_that_always_fails_is_not_called_infeasible(monkeypatch):
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda _: highspy.HighsModelStatus.kSolveError)
    result = solve(case_of(TINY))
    assert result.status == "unknown" and "solver failed" in result.reasons[0]


def test_a_proof_that_denies_a_known_plan_is_a_failure(monkeypatch):
    monkeypatch.setattr(solver.MilpSolver, "relax", lambda *_: ({}, 0.0))
    monkeypatch.setattr(branching.Brancher, "branch", lambda *_: branching.Branching(None, float("inf"), True))
    plan = solve(case_of(TINY))
    assert plan.status == "feasible" and "solver failed" in str(plan.failure)


def test_another_user_of_highs_in_the_process_does_no_harm():
    program = (
        "import highspy, model; other = highspy.Highs(); other.silent(); other.setOptionValue('threads', 2); "
        f"other.minimize(other.addIntegral()); print(model.solve(model.load_case({str(FAULTS / 'clean')!r})).status)"
    )
    ran = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, cwd=ROOT, check=True)
    assert ran.stdout.strip() == "optimal"


def test_fitting_sites_of_fixed_sizes_is_given_the_time_limit(monkeypatch):
    rng = random.Random(0)
    sizes = [f"{rng.uniform(20, 80):.7f}" for _ in range(60)]
    centres = "".join(f"S{at},collection,S,36,118,1,1,{size},{size}\n" for at, size in enumerate(sizes))
    rest = "".join(line + "\n" for line in TINY["sites"].splitlines() if not line.startswith("C"))
    limits, load = [], highs.load
    monkeypatch.setattr(highs, "load", lambda program, options: limits.append(options) or load(program, options))
    result = solve(case_of({"zones": TINY["zones"], "sites": rest + centres}), time_limit=0.5)
    assert result.status == "unknown"
    assert limits and all(options["time_limit"] <= 0.5 for options in limits)
