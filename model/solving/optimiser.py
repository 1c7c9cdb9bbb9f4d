"""Search and proof, taking turns on one network."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import inf

from ..formulation.network import Network
from ..formulation.plan import OPTIMAL_GAP
from .bounds import ROUNDING, is_proof, simple_bound
from .budget import Budget
from .heuristic.hubs import hub_start
from .heuristic.routing import Routing
from .heuristic.search import Search
from .heuristic.siting import ids_of, siting_of
from .highs import SolverError
from .lagrangian.reduction import R, Reduction, free_sites
from .milp.solver import MilpSolver

Starts = Sequence[Iterable[str]]

LARGE_LANE_COUNT = 5_000  # above it a proof is unlikely within seconds, so the search gets most of the time
_BUILD_SECONDS_PER_LANE = 1e-4  # a cautious guess: building the model cannot be interrupted
_CLOSE_GAP = 0.03
_KERNEL_WIDTHS = (4, 7, 12)  # lanes for each zone and site
_ROUNDINGS = (0.15, 0.3, 0.5)


@dataclass(frozen=True)
class Outcome:
    incumbent: Routing | None
    bound: float  # on the part that siting can change; infinite if no plan exists
    nearest: Routing | None = None  # with no incumbent, the routing that breaks the rules least
    failure: SolverError | None = None


def optimise(network: Network, starts: Starts, budget: Budget) -> Outcome:
    bound = simple_bound(network)
    if bound == inf:
        return Outcome(None, inf)
    search, failure = Search(network), None
    try:
        for proven in _bounds(search, starts, budget):
            bound = max(bound, proven)
    except SolverError as error:
        failure = error
    if search.incumbent is None:
        return Outcome(None, bound, search.best, failure or search.failure)
    return Outcome(search.incumbent, bound, failure=failure)


def _bounds(search: Search, starts: Starts, budget: Budget) -> Iterator[float]:
    """Improve the search's plan, and give each lower bound as it is proven."""
    network = search.router.network
    is_large = network.lane_count > LARGE_LANE_COUNT
    if starts or is_large or _is_loose(network):
        search.improve(starts or [hub_start(network)], budget.part(0.3 if not _is_loose(network) else 0.05))
    else:
        search.offer([()], budget)
    if search.best is None or search.best.score == 0 or is_proof(simple_bound(network), search.cost):
        return
    if search.incumbent and free_sites(network).any() and (is_large or _is_loose(network)):
        yield from _by_lagrangian(search, budget)
    else:
        yield from _by_milp(search, budget)


def _is_loose(network: Network) -> bool:
    return network.lane_count > 300 and network.tiers["dismantling"].least_count <= 1


def _by_lagrangian(search: Search, budget: Budget) -> Iterator[float]:
    reduction = Reduction(search)
    reduction.raise_bound(budget.part(0.9))
    if reduction.gap < R["close"] and not is_proof(reduction.bound, search.cost):
        reduction.branch(budget.part(0.7))
    yield reduction.bound
    if is_proof(reduction.bound, search.cost):
        return
    remaining = Search(reduction.network)
    remaining.offer([search.sites], budget)
    try:
        yield from _by_milp(remaining, budget)
    finally:
        search.evaluate_sites(remaining.sites)


def _by_milp(search: Search, budget: Budget) -> Iterator[float]:
    network = search.router.network
    is_large = network.lane_count > LARGE_LANE_COUNT
    if not free_sites(network).any():
        yield _exact(search)  # nothing is left to choose, and the flows are a solved linear program
        return
    if budget.is_spent or (is_large and budget.seconds_left < network.lane_count * _BUILD_SECONDS_PER_LANE):
        search.explore(10**6, budget)
        return

    milp = MilpSolver(network)
    openings, relaxed = milp.relax(_scale(search), budget.part(0.5))
    yield relaxed
    by_opening = sorted(openings, key=lambda site: -openings[site])
    search.improve([[site for site in by_opening if openings[site] > least] for least in _ROUNDINGS], budget)
    if is_large:
        # With a close bound in hand, the time is better spent on the plan than on the proof.
        is_close = relaxed > search.best.cost * (1 - _CLOSE_GAP)
        search.explore(network.lane_count // 100, budget.part(0.1 if is_close else 0.55))
        _search_kernels(search, milp, openings, budget.part(0.95 if is_close else 0.35))
    else:
        search.improve([milp.round_up(budget)], budget)
    if not _is_proven(search, relaxed):
        yield from _branch(search, milp, budget)


def _branch(search: Search, milp: MilpSolver, budget: Budget) -> Iterator[float]:
    """HiGHS's best sites are priced exactly. If its tolerances flattered them, it runs again without them."""
    network = search.router.network
    excluded: list[set[str]] = []
    while not budget.is_spent:
        start = set(ids_of(network, search.incumbent.siting)) if search.incumbent else set()
        branching = milp.branch(start, excluded, _scale(search), budget)
        if branching.sites is not None:
            search.evaluate(siting_of(network, branching.sites))
        if branching.bound == inf and start and start not in excluded:
            raise SolverError("HiGHS: infeasible, though a plan is known")
        bound = min(branching.bound, _exact(search)) if excluded else branching.bound
        yield bound
        if branching.sites is None or not branching.is_finished or _is_proven(search, bound):
            return
        excluded.append(set(branching.sites))


def _exact(search: Search) -> float:
    """A bound on every siting that has been priced."""
    return search.incumbent.cost * (1 - ROUNDING) if search.incumbent else inf


def _scale(search: Search) -> float:
    return (search.best and search.best.cost) or 1.0


def _is_proven(search: Search, bound: float) -> bool:
    return search.incumbent is not None and bound >= search.incumbent.cost * (1 - OPTIMAL_GAP / 4)


def _search_kernels(search: Search, milp: MilpSolver, openings: dict[str, float], budget: Budget) -> None:
    """Let HiGHS choose among the sites on which the best plan and the relaxation differ, on ever more lanes."""
    network = search.router.network
    for width in _KERNEL_WIDTHS:
        if search.best is None or search.best.score == 0 or budget.is_spent or not openings:
            break
        best = set(ids_of(network, search.best.siting))
        opened = {site for site in best if openings[site] > 0.99}
        closed = {site for site, share in openings.items() if share < 1e-6} - best
        lane_count = width * (len(network.zone_ids) + len(openings) - len(closed))
        if found := milp.search_kernel(opened, closed, lane_count, search.best.score, budget.part(0.8)):
            search.improve([found], budget)
