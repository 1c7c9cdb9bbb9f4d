"""Search and proof, taking turns on one network."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import inf
from typing import TYPE_CHECKING

from ..formulation.network import Network
from .bounds import ROUNDING, is_proof, simple_bound
from .budget import Budget
from .heuristic.routing import Routing
from .heuristic.search import Search
from .heuristic.starts import first_sites
from .highs import SolverError
from .lagrangian.reduction import Reduction

if TYPE_CHECKING:
    from .milp.solver import MilpSolver

Starts = Sequence[Iterable[str]]

_TINY_LANE_COUNT = 300
_LARGE_LANE_COUNT = 5_000  # above it HiGHS is unlikely to finish within seconds, so the search gets most of the time
_QUICK_LOOSE_LANE_COUNT = 60_000
_FEW_SITES = 40  # for HiGHS to choose among
_BRANCHING_GAP = 0.005  # where capacities bind, a wider one takes too many branches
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
    network = network.without_haulage() if network.emission_cap == 0 else network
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


def is_quick_to_prove(network: Network) -> bool:
    return network.lane_count <= (_QUICK_LOOSE_LANE_COUNT if network.is_loose else _LARGE_LANE_COUNT)


def suits_lagrangian(network: Network) -> bool:
    """The one rule that chooses the method. HiGHS alone is quicker on a small case whose capacities bind."""
    return network.lane_count > (_TINY_LANE_COUNT if network.is_loose else _LARGE_LANE_COUNT)


def _bounds(search: Search, starts: Starts, budget: Budget) -> Iterator[float]:
    """Improve the search's plan, and give each lower bound as it is proven."""
    network = search.router.network
    if suits_lagrangian(network):
        first = first_sites(network, budget.part(0.2))
        search.improve([*starts, first], budget.part(0.03 if network.is_loose else 0.15))
    elif starts:
        search.improve(starts, budget.part(0.3))
    else:
        search.offer([()], budget)
    if search.best is None or search.best.score == 0 or is_proof(search.router.least_cost, search.cost):
        return
    if suits_lagrangian(network) and search.incumbent and network.supply.any() and not budget.is_spent:
        yield from _by_lagrangian(search, budget)
    else:
        yield from _by_milp(search, budget)


def _by_lagrangian(search: Search, budget: Budget) -> Iterator[float]:
    """The Lagrangian bound settles what sites it can, and HiGHS takes those that remain."""
    network = search.router.network
    reduction = Reduction(search)
    reduction.raise_bound(budget.part(0.85 if network.is_loose else 0.15 if _can_build(network, budget) else 0.5))
    yield reduction.bound
    is_few = reduction.network.is_free.sum() <= _FEW_SITES and reduction.network.lane_count <= _LARGE_LANE_COUNT
    if not is_few and (network.is_loose or reduction.gap < _BRANCHING_GAP):
        reduction.branch(budget.part(0.7 if network.is_loose else 0.3))
        yield reduction.bound
    if is_proof(reduction.bound, search.cost):
        return
    remaining = Search(reduction.network)
    remaining.offer([search.sites], budget)
    try:
        yield from _by_milp(remaining, budget)
    finally:
        if remaining.cost < search.cost:
            search.evaluate_sites(remaining.sites)


def _can_build(network: Network, budget: Budget) -> bool:
    return network.lane_count <= _LARGE_LANE_COUNT or network.lane_count * _BUILD_SECONDS_PER_LANE < budget.seconds_left


def _by_milp(search: Search, budget: Budget) -> Iterator[float]:
    network = search.router.network
    is_large = network.lane_count > _LARGE_LANE_COUNT
    if not network.is_free.any():
        yield _exact(search)  # nothing is left to choose, and the flows are a solved linear program
        return
    if budget.is_spent or not _can_build(network, budget):
        search.explore(10**6, budget)
        return

    from .milp.solver import MilpSolver  # Pyomo is slow to import

    milp = MilpSolver(network)
    openings, relaxed = milp.relax(_scale(search), budget.part(0.5))
    yield relaxed
    by_opening = sorted(openings, key=lambda site: -openings[site])
    search.improve([[site for site in by_opening if openings[site] > least] for least in _ROUNDINGS], budget)
    if is_large:
        # With a close bound in hand, the time is better spent on the plan than on the proof.
        is_close = relaxed > _scale(search) * (1 - _CLOSE_GAP)
        search.explore(network.lane_count // 100, budget.part(0.1 if is_close else 0.55))
        _search_kernels(search, milp, openings, budget.part(0.95 if is_close else 0.35))
    else:
        search.improve([milp.round_up(budget)], budget)
    if not is_proof(relaxed, search.cost):
        yield from _branch(search, milp, budget)


def _branch(search: Search, milp: "MilpSolver", budget: Budget) -> Iterator[float]:
    """HiGHS's best sites are priced exactly. If its tolerances flattered them, it runs again without them."""
    excluded: list[set[str]] = []
    while not budget.is_spent:
        start = set(search.sites) if search.incumbent else set()
        branching = milp.branch(start, excluded, _scale(search), budget)
        if branching.sites is not None:
            search.evaluate_sites(branching.sites)
        if branching.bound == inf and start and start not in excluded:
            raise SolverError("HiGHS: infeasible, though a plan is known")
        bound = min(branching.bound, _exact(search)) if excluded else branching.bound
        yield bound
        if branching.sites is None or not branching.is_finished or is_proof(bound, search.cost):
            return
        excluded.append(set(branching.sites))


def _exact(search: Search) -> float:
    """A bound on every siting that has been priced."""
    return search.cost * (1 - ROUNDING)


def _scale(search: Search) -> float:
    return (search.best and search.best.cost) or 1.0


def _search_kernels(search: Search, milp: "MilpSolver", openings: dict[str, float], budget: Budget) -> None:
    """Let HiGHS choose among the sites on which the best plan and the relaxation differ, on ever more lanes."""
    network = search.router.network
    for width in _KERNEL_WIDTHS:
        if search.best is None or search.best.score == 0 or budget.is_spent or not openings:
            break
        best = set(search.sites)
        opened = {site for site in best if openings[site] > 0.99}
        closed = {site for site, share in openings.items() if share < 1e-6} - best
        lane_count = width * (len(network.zone_ids) + len(openings) - len(closed))
        if found := milp.search_kernel(opened, closed, lane_count, search.best.score, budget.part(0.8)):
            search.improve([found], budget)
