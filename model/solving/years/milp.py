"""All the years as one MILP: the one-year Pyomo block for each, side by side, and tied by the sites' lives."""

from typing import Any

import numpy as np
from scipy.sparse import block_diag, csc_array

from ...formulation.horizon import Horizon
from ...formulation.network import Network
from .. import highs
from ..budget import Budget, OutOfTimeError
from ..milp.solver import MilpSolver, compile_year
from .lives import Openings, with_lives


class YearsMilp(MilpSolver):
    """To the one-year solver, each site in each year is a site of its own, named by its place in the openings."""

    _presolve_above = 0  # with many years it always repays its time

    def __init__(self, horizon: Horizon, budget: Budget, count: int | None = None) -> None:
        """Over the first `count` years, or all. Raises OutOfTimeError if the time is up before it is built."""
        twins = horizon.twins[:count]
        compiled = {twin: _compiled(horizon.networks[twin], budget) for twin in set(twins)}
        years = [compiled[twin][0] for twin in twins]
        firsts = np.cumsum([0, *(len(year.cost) for year in years)])
        switches = np.array([first + compiled[twin][1] for first, twin in zip(firsts, twins, strict=False)])

        def joined(ends: list[Any]) -> Any:
            return tuple(np.concatenate(end) for end in zip(*ends, strict=True))

        side_by_side = highs.Program(
            cost=np.concatenate([weight * year.cost for weight, year in zip(horizon.weights, years, strict=False)]),
            bounds=joined([year.bounds for year in years]),
            matrix=csc_array(block_diag([year.matrix for year in years])),
            row_bounds=joined([year.row_bounds for year in years]),
            is_whole=np.concatenate([year.is_whole for year in years]),
        )
        program = with_lives(side_by_side, switches, horizon.scenario.site_life)
        names = {int(column): str(at) for at, column in enumerate(switches.ravel())}
        self._shape = switches.shape
        self._take(program, [names.get(column) for column in range(len(program.cost))])

    def improve(
        self, start: Openings | None, excluded: list[Openings], scale: float, budget: Budget
    ) -> tuple[Openings | None, float, bool]:
        """The best openings found, a bound on all but the excluded (infinite if none exist), and whether it ended."""
        branching = self.branch(set() if start is None else _names(start), list(map(_names, excluded)), scale, budget)
        found = None
        if branching.sites is not None:
            found = np.zeros(self._shape, dtype=bool)
            found.flat[list(map(int, branching.sites))] = True
        return found, branching.bound, branching.is_finished


def _names(openings: Openings) -> set[str]:
    return set(map(str, np.flatnonzero(openings)))


def _compiled(network: Network, budget: Budget) -> tuple[highs.Program, Any]:
    """One year, and the column that opens each site."""
    if budget.is_spent:
        raise OutOfTimeError
    program, indices = compile_year(network)
    column_of = {indices[at]: at for at in np.flatnonzero(program.is_whole)}
    return program, np.array([column_of[site] for site in network.site_ids])
