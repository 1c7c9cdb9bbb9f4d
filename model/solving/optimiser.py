"""Search and proof, taking turns on one network."""

from collections.abc import Iterable, Sequence

from ..network import Network
from ..plan import OPTIMAL_GAP
from ..tiers import LEGS, ZONE
from .budget import Budget
from .proof import Prover
from .search import Search
from .siting import ids_of

Starts = Sequence[Iterable[str]]

LARGE_LANE_COUNT = 5_000  # above it a proof is unlikely within seconds, so the search gets most of the time
_BUILD_SECONDS_PER_LANE = 1e-4  # a cautious guess: building the model cannot be interrupted
_ROUNDINGS = (0.15, 0.3, 0.5)


def optimise(network: Network, starts: Starts, budget: Budget) -> tuple[Search, float]:
    """The search with its best routing, and a lower bound on the part that siting can change."""
    search = Search(network)
    is_large = network.lane_count > LARGE_LANE_COUNT
    if starts or is_large:
        search.improve(starts or [()], budget.part(0.3))
    else:
        search.offer([()], budget)
    if search.best is None:
        return search, 0.0
    if all((tier.must_open == tier.usable).all() for tier in network.tiers.values()):
        return search, search.best.cost  # nothing is left to choose, and the flows are a solved linear program
    bound = simple_bound(network)
    if budget.is_spent or (is_large and budget.seconds_left < network.lane_count * _BUILD_SECONDS_PER_LANE):
        search.explore(10**6, budget)
        return search, bound

    prover = Prover(network, search.best.cost)
    openings, relaxed = prover.relax(budget.part(0.5))
    by_opening = sorted(openings, key=lambda site: -openings[site])
    search.improve([[site for site in by_opening if openings[site] > least] for least in _ROUNDINGS], budget)
    if is_large:
        search.explore(network.lane_count // 100, budget.part(0.7))
    bound = max(bound, relaxed)
    if not budget.is_spent and (search.best.penalty or bound < search.best.cost * (1 - OPTIMAL_GAP / 1000)):
        opened, proven = prover.branch(set(ids_of(network, search.best.siting)), budget)
        search.offer([] if opened is None else [opened], budget)
        bound = max(bound, proven)
    return search, bound


def simple_bound(network: Network) -> float:
    """The cheapest sites that each tier needs, and every tonne on its cheapest lane."""
    fixed = sum(sum(sorted(tier.fixed_cost[tier.usable])[: tier.least_count]) for tier in network.tiers.values())
    haulage = network.supply @ network.lane_cost[LEGS[0]].min(axis=1)
    for leg in LEGS:
        if leg[0] != ZONE:
            haulage += network.tiers[leg[0]].tonnes * network.share[leg] * network.lane_cost[leg].min()
    return float(fixed + haulage)
