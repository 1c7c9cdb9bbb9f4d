"""The plain path: the equations as they stand, solved by HiGHS and priced from its own flows.

It knows nothing of any rule, so it is right for a new one before any shortcut is.
"""

from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...formulation.network import Network
from ...formulation.usage import Usage
from ...tiers import LEGS
from .. import highs
from ..attempt import Attempt
from ..bounds import simple_bound
from ..budget import Budget
from .branching import OPTIONS, run, scaled
from .compiling import Compiled, compile_plain

_OPTIONS = {name: OPTIONS[name] for name in ("mip_rel_gap", "mip_abs_gap", "mip_feasibility_tolerance")}
_NOISE = 1e-9  # in mass units
_SCALE_RANGE = 4  # a scale further than this from the plan's cost gives too weak a bound


def solve_plainly(network: Network, budget: Budget) -> Attempt:
    compiled, scale = compile_plain(network), simple_bound(network) or 1.0
    if scale == np.inf:
        return Attempt(None, np.inf)
    attempt = _attempt(network, compiled, scale, budget)
    if (
        attempt.incumbent
        and (cost := attempt.incumbent.siting_cost)
        and not 1 / _SCALE_RANGE < cost / scale < _SCALE_RANGE
    ):
        again = _attempt(network, compiled, cost, budget)
        return again if again.incumbent and again.bound >= attempt.bound else attempt
    return attempt


def _attempt(network: Network, compiled: Compiled, scale: float, budget: Budget) -> Attempt:
    program = scaled(compiled.program, scale)
    branching = run(highs.load(program, _OPTIONS | {"time_limit": budget.seconds_left}), scale, budget)
    if branching.values is None or (values := _with_whole_values(program, branching.values)) is None:
        return Attempt(None, branching.bound)
    tonnes = np.where(values > _NOISE, values, 0) * network.mass_unit
    flows = {
        (a, b): tonnes[np.array([[compiled.lane_columns[i, j] for j in network.ids(b)] for i in network.ids(a)])]
        for a, b in LEGS
    }
    return Attempt(Usage(network, flows), branching.bound)


def _with_whole_values(program: highs.Program, values: Floats) -> Floats | None:
    """The best values with the integers rounded and fixed, so that nothing trickles through a closed site."""
    lower, upper = (np.where(program.integrality, values.round(), bounds) for bounds in program.bounds)
    fixed = replace(program, bounds=(lower, upper), integrality=np.zeros_like(program.integrality))
    solver = highs.load(fixed, {"primal_feasibility_tolerance": 1e-10})
    return highs.found_values(solver) if highs.run(solver) == "optimal" else None
