"""Branch and bound by HiGHS, on any program whose binaries say which sites are open.

Each call takes a `scale`, near the cost of the best plan. HiGHS is only as exact as a small share of it, and that share
is taken off the bound. So a poor scale gives a weak bound, never a false one.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import highspy
import numpy as np

from ...arrays import Floats, Mask, Positions
from .. import highs
from ..budget import Budget
from ..tolerances import HIGHS_ALLOWANCE, ROUNDING, is_proof

# The start is already good, so the solver's own heuristics and restarts only cost time.
OPTIONS = {
    "mip_rel_gap": 1e-9,
    "mip_abs_gap": 1e-6,
    "mip_feasibility_tolerance": 1e-8,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_find_analytic_centre": False,
    "mip_pscost_minreliable": 0,
}
TYPICAL_OBJECTIVE = 1e4
_COST_CEILING = 1e8  # dearer columns are given this cost, which can only lower the bound

Pricer = Callable[[Mask], tuple[Mask | None, float]]  # takes openings, and gives the best so far with their cost


@dataclass(frozen=True)
class Branching:
    values: Floats | None  # of the best solution found
    bound: float  # infinite if there is no solution
    is_finished: bool


@dataclass(frozen=True)
class Brancher:
    program: highs.Program
    binaries: Positions  # of any shape, which the openings share
    presolves: bool

    def branch(self, start: Mask | None, excluded: Sequence[Mask], scale: float, budget: Budget) -> Branching:
        """The best solution and the bound, over all openings but those excluded."""
        options = OPTIONS | {"time_limit": budget.seconds_left, "presolve": "on" if self.presolves else "off"}
        solver, columns = highs.load(scaled(self.program, scale), options), self.binaries.ravel().astype(np.int32)
        for is_open in excluded:
            highs.exclude(solver, columns, is_open.ravel())
        if start is not None and not _is_among(start, excluded):
            solver.setSolution(len(columns), columns, start.ravel().astype(float))
        return run(solver, scale, budget)

    def prove(
        self, start: Mask | None, cost: float, price: Pricer, scale: Callable[[], float], budget: Budget
    ) -> Iterator[float]:
        """Each bound. HiGHS's best is priced exactly, and if its tolerances flattered it, HiGHS runs without it."""
        excluded: list[Mask] = []
        while not budget.is_spent:
            branching = self.branch(start, excluded, scale(), budget)
            if branching.bound == np.inf and start is not None and not _is_among(start, excluded):
                raise highs.SolverError("HiGHS: infeasible, though a plan is known")
            found = None if branching.values is None else branching.values[self.binaries] > 0.5
            if found is not None:
                start, cost = price(found)
            bound = min(branching.bound, cost * (1 - ROUNDING)) if excluded else branching.bound
            yield bound
            if found is None or not branching.is_finished or is_proof(bound, cost):
                return
            excluded.append(found)


def _is_among(openings: Mask, others: Sequence[Mask]) -> bool:
    return any(np.array_equal(openings, other) for other in others)


def scaled(program: highs.Program, scale: float) -> highs.Program:
    return replace(program, cost=np.minimum(program.cost * (TYPICAL_OBJECTIVE / scale), _COST_CEILING))


def run(solver: highspy.Highs, scale: float, budget: Budget) -> Branching:
    solver.cbMipInterrupt.subscribe(lambda event: event.interrupt(budget.is_cancelled()))
    ending = highs.run(solver)
    if ending == "infeasible":
        return Branching(None, np.inf, is_finished=True)
    bound = solver.getInfo().mip_dual_bound
    return Branching(
        highs.found_values(solver), safe_bound(bound, scale) if bound < np.inf else 0.0, ending == "optimal"
    )


def safe_bound(objective: float, scale: float) -> float:
    """The bound in money that HiGHS's own proves."""
    return max(0.0, (objective / TYPICAL_OBJECTIVE - HIGHS_ALLOWANCE) * scale)
