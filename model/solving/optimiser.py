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
_CLOSE_GAP = 0.03
_KERNEL_WIDTHS = (4, 7, 12)  # lanes for each zone and site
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
        # With a close bound in hand, the time is better spent on the plan than on the proof.
        is_close = relaxed > search.best.cost * (1 - _CLOSE_GAP)
        search.explore(network.lane_count // 100, budget.part(0.1 if is_close else 0.55))
        _search_kernels(search, prover, openings, budget.part(0.95 if is_close else 0.35))
    else:
        search.improve([prover.round_up(budget)], budget)
    bound = max(bound, relaxed)
    if not budget.is_spent and (search.best.penalty or bound < search.best.cost * (1 - OPTIMAL_GAP / 1000)):
        opened, proven = prover.branch(set(ids_of(network, search.best.siting)), budget)
        search.offer([] if opened is None else [opened], budget)
        bound = max(bound, proven)
    return search, bound


def _search_kernels(search: Search, prover: Prover, openings: dict[str, float], budget: Budget) -> None:
    """Let HiGHS choose among the sites on which the best plan and the relaxation differ, on ever more lanes."""
    network = search.router.network
    for width in _KERNEL_WIDTHS:
        if search.best is None or budget.is_spent or not openings:
            break
        best = set(ids_of(network, search.best.siting))
        opened = {site for site in best if openings[site] > 0.99}
        closed = {site for site, share in openings.items() if share < 1e-6} - best
        lane_count = width * (len(network.zone_ids) + len(openings) - len(closed))
        if found := prover.search_kernel(opened, closed, lane_count, search.best.score, budget.part(0.8)):
            search.improve([found], budget)


def simple_bound(network: Network) -> float:
    """The cheapest sites that each tier needs, and every tonne on its cheapest lane."""
    fixed = sum(sum(sorted(tier.fixed_cost[tier.usable])[: tier.least_count]) for tier in network.tiers.values())
    haulage = network.supply @ network.lane_cost[LEGS[0]].min(axis=1)
    for leg in LEGS:
        if leg[0] != ZONE:
            haulage += network.tiers[leg[0]].tonnes * network.share[leg] * network.lane_cost[leg].min()
    return float(fixed + haulage)
