"""HiGHS on the tightened model of one year: its relaxation, plans from that, and the proof."""

from collections.abc import Collection
from dataclasses import replace

import highspy
import numpy as np

from ...formulation.network import Network
from .. import highs
from ..budget import Budget
from .branching import OPTIONS, TYPICAL_OBJECTIVE, Brancher, run, safe_bound, scaled
from .compiling import compile_tightened

_MANY_COLUMNS = 5_000  # with fewer, the relaxation is over in an instant, and presolve lengthens the proof
_PARTLY = 1e-6  # a site is partly open between this and one less this


class MilpSolver:
    """Its bounds are on the part that siting can change. For `scale`, see `branching.py`."""

    def __init__(self, network: Network) -> None:
        compiled = compile_tightened(network)
        self._program, self._binaries, self._lanes = compiled.program, compiled.site_columns, compiled.lane_columns
        self._sites = network.site_ids
        self._is_large = len(self._program.cost) > _MANY_COLUMNS
        self._relaxation: highspy.Highs | None = None
        self._reduced_costs = np.zeros(len(self._program.cost))
        self.brancher = Brancher(self._program, self._binaries, presolves=self._is_large)

    def relax(self, scale: float, budget: Budget) -> tuple[dict[str, float], float]:
        """How far the linear relaxation opens each site, and its bound."""
        relaxed = replace(scaled(self._program, scale), integrality=np.zeros_like(self._program.integrality))
        solver = highs.load(relaxed, {"presolve": "off", "time_limit": budget.seconds_left})
        if self._is_large:
            solver.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(budget.is_cancelled()))
        if not _solves(solver) or (values := highs.found_values(solver)) is None:
            return {}, 0.0
        self._relaxation, self._reduced_costs = solver, np.array(solver.getSolution().col_dual)
        openings = dict(zip(self._sites, values[self._binaries], strict=True))
        return openings, safe_bound(solver.getInfo().objective_function_value, scale)

    def round_up(self, budget: Budget) -> list[str]:
        """The sites from a dive: the most nearly open one is opened, again and again, until none is partly open."""
        solver, shares = self._relaxation, np.zeros(len(self._sites))
        while solver and not budget.is_spent and (values := highs.found_values(solver)) is not None:
            shares = values[self._binaries]
            partly = shares * (shares < 1 - _PARTLY)
            if partly.max() < _PARTLY:
                break
            solver.changeColBounds(int(self._binaries[partly.argmax()]), 1, 1)
            if not _solves(solver):
                break
        return [site for site, share in zip(self._sites, shares, strict=True) if share > 0.5]

    def search_kernel(
        self, opened: Collection[str], closed: Collection[str], lane_count: int, cutoff: float, budget: Budget
    ) -> list[str] | None:
        """The sites of a plan below the cutoff, on only the lanes that the relaxation likes best. It proves nothing."""
        lower, upper = (bounds.copy() for bounds in self._program.bounds)
        lower[self._binaries[[site in opened for site in self._sites]]] = 1
        upper[self._binaries[[site in closed for site in self._sites]]] = 0
        lanes = np.array(list(self._lanes.values()))
        is_cut_off = np.array([sender in closed or receiver in closed for sender, receiver in self._lanes])
        upper[lanes[np.lexsort((self._reduced_costs[lanes], is_cut_off | (upper[lanes] == 0)))[lane_count:]]] = 0
        options = OPTIONS | {"time_limit": budget.seconds_left, "objective_bound": TYPICAL_OBJECTIVE}
        solver = highs.load(replace(scaled(self._program, cutoff), bounds=(lower, upper)), options)
        values = run(solver, cutoff, budget).values
        return None if values is None else list(np.compress(values[self._binaries] > 0.5, self._sites))


def _solves(relaxation: highspy.Highs) -> bool:
    """Whether it was solved. It only guides the search, which can do without it."""
    try:
        return highs.run(relaxation) == "optimal"
    except highs.SolverError:
        return False
