"""Other ways to solve the paper's equations as printed, for comparison."""

from dataclasses import dataclass
from time import perf_counter
from typing import Any

import pyomo.environ  # noqa: F401 (registers the solvers)
from pyomo.contrib.solver.common.factory import SolverFactory

from model.formulation.equations import build_model
from model.formulation.network import Network
from model.formulation.plan import OPTIMAL_GAP


@dataclass(frozen=True)
class PeerResult:
    seconds: float
    total: float | None
    is_proven: bool
    gap: float  # 1 with no plan


def has_gurobi() -> bool:
    return bool(SolverFactory("gurobi_direct").available())


def solve_printed(solver: str, network: Network, time_limit: float, gap: float = OPTIMAL_GAP) -> PeerResult:
    """With the solver's default settings, and the same meaning of the gap as pvloop's. Building is timed too."""
    started = perf_counter()
    model = build_model(network)
    model.total.expr -= network.unavoidable_cost
    options: dict[str, Any] = {"load_solutions": False, "raise_exception_on_nonoptimal_result": False}
    result = SolverFactory(solver).solve(model, time_limit=time_limit, rel_gap=gap, **options)
    best = result.incumbent_objective
    is_proven = result.termination_condition.name == "convergenceCriteriaSatisfied"
    total = None if best is None else best + network.unavoidable_cost
    left = 1 - max(0.0, result.objective_bound or 0.0) / best if best else float(best is None)
    return PeerResult(perf_counter() - started, total, is_proven, left)
