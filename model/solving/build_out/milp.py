"""All the years as one MILP: the one-year Pyomo block for each, side by side, and tied by the sites' lives."""

from typing import Any

import numpy as np
from scipy.sparse import block_diag, csc_array

from ...formulation.horizon import Horizon
from ...formulation.network import Network
from .. import highs
from ..budget import Budget, OutOfTimeError
from ..milp.branching import Brancher
from ..milp.compiling import Compiled, compile_tightened
from .min_uptime import with_min_uptime


def years_brancher(horizon: Horizon, budget: Budget, count: int | None = None) -> Brancher:
    """The MILP of the first `count` years, or all. Raises OutOfTimeError if the time is up before it is built."""
    first_alike = horizon.first_alike[:count]
    compiled = {alike: _compiled(horizon.searched[alike], budget) for alike in set(first_alike)}
    years = [compiled[alike].program for alike in first_alike]
    firsts = np.cumsum([0, *(len(year.cost) for year in years)])
    binaries = np.array(
        [first + compiled[alike].site_columns for first, alike in zip(firsts, first_alike, strict=False)]
    )

    def joined(ends: list[Any]) -> Any:
        return tuple(np.concatenate(end) for end in zip(*ends, strict=True))

    side_by_side = highs.Program(
        cost=np.concatenate([weight * year.cost for weight, year in zip(horizon.weights, years, strict=False)]),
        bounds=joined([year.bounds for year in years]),
        matrix=csc_array(block_diag([year.matrix for year in years])),
        row_bounds=joined([year.row_bounds for year in years]),
        integrality=np.concatenate([year.integrality for year in years]),
    )
    return Brancher(with_min_uptime(side_by_side, binaries, horizon.scenario.site_life), binaries, presolves=True)


def _compiled(network: Network, budget: Budget) -> Compiled:
    if budget.is_spent:
        raise OutOfTimeError
    return compile_tightened(network, sites_may_idle=True)
