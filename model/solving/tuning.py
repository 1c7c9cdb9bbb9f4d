"""The figures that choose a method and share out its time. They change only the speed, never a proven total.

Each group names the part of `make bench` that would show a poor value. A share is of the time that is left.
"""

# Which method goes first: `proof`, `regions`
TINY_LANE_COUNT = 300  # up to which HiGHS alone is quickest, whatever the capacities
LARGE_LANE_COUNT = 5_000  # above which HiGHS is unlikely to finish within seconds
QUICK_LOOSE_LANE_COUNT = 60_000  # up to which a loose case is proven within seconds
BUILD_SECONDS_PER_LANE = 1e-4  # a cautious guess, since building the Pyomo model cannot be interrupted
LAST_STEP_SECONDS_PER_LANE = 4e-7  # to end the step under way at the deadline, and price the plan

# The first plan: `first-plan`, `growth`
QUICK_START_SHARE = 0.5
START_SHARE = 0.2
GIVEN_STARTS_SHARE = 0.3
DESCENT_SHARE = {"loose": 0.03, "tight": 0.15}  # on a loose case, the Lagrangian's own plans are better
LOOSE_DESCENT_SECONDS_PER_LANE = 4e-6  # so that a long time limit does not delay the proof

# The Lagrangian bound: `regions`, `growth`, `counties`
ASCENT_SHARE = {"loose": 0.85, "tight": 0.15, "too large for HiGHS": 0.5}
BRANCHING_SHARE = {"loose": 0.7, "tight": 0.3}
FEW_SITES = 40  # that HiGHS settles sooner than branching on the Lagrangian does
BRANCHING_GAP = 0.005  # where capacities bind, a wider one takes too many branches
ROUNDING_SHARE = 0.1  # for each search from the relaxation's openings

# HiGHS on a large case: `counties`, `two-stage`
RELAXATION_SHARE = 0.5
ROUNDINGS = (0.15, 0.3, 0.5)  # how far the relaxation must open a site for a start to have it
CLOSE_GAP = 0.03  # with a bound this close, the time is better spent on the plan than on the proof
EXPLORING_SHARE = {"close": 0.1, "far": 0.55}
KERNELS_SHARE = {"close": 0.95, "far": 0.35}
ONE_KERNEL_SHARE = 0.8
KERNEL_WIDTHS = (4, 7, 12)  # lanes for each zone and site

# Emissions: `emissions`
CAP_PRICING_SHARE = 0.9
ONE_PRICE_SHARE = 0.3
CAPPED_START_SHARE = 0.2
CLEANEST_FOR_CAP_SHARE = 0.6
CLEANEST_SHARE = {"loose": 0.75, "tight": 0.5}

# The build-out: `build-out`
PEAK_START_SHARE = 0.1
PEAK_DESCENT_SHARE = 0.25
NESTING_SHARE = 0.6
NESTED_SEARCH_SHARE = 0.8  # the rest is for keeping sites open long enough
FRESH_NESTING_SHARE = 0.5

# Looking for fixes. No benchmark chose these
ONE_FIT_SHARE = 0.25
ONE_SEARCH_SHARE = 0.2
ONE_SOLVE_SHARE = 0.3
TIMING_FIXES_SHARE = 0.4
JOINED_FIX_SHARE = 0.5
