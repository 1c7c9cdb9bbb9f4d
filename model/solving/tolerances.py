"""The tolerances on which proofs depend. `tests/solving` holds their order.

From the smallest: a better plan must gain LEAST_GAIN, a plan may exceed the cap by CAP_TOLERANCE, the cleanest plan
must therefore still fit a cap of its own emissions plus CLEANEST_SLACK, a bound gives up ROUNDING or HIGHS_ALLOWANCE,
and all of that fits in PROOF_GAP, which leaves room within the OPTIMAL_GAP that users are promised.
"""

from math import inf

from ..formulation.plan import OPTIMAL_GAP

LEAST_GAIN = 1e-11  # of a plan's cost; any less is noise, and a search could go round in circles
CAP_TOLERANCE = 1e-10  # of the emission cap
CLEANEST_SLACK = 1e-9  # of the least emissions
ROUNDING = 1e-9  # of a bound, for the error of adding up in floating point
HIGHS_ALLOWANCE = 2e-8  # of the best plan's cost: what HiGHS's own tolerances may add to its bound
PROOF_GAP = OPTIMAL_GAP / 4  # so that a plan is still proven once it is priced from its flows


def is_proof(bound: float, cost: float) -> bool:
    """Whether this bound proves a plan of this cost."""
    return cost < inf and bound >= cost * (1 - PROOF_GAP)
