"""Search and proof, taking turns on one network."""

from collections.abc import Iterable, Iterator, Sequence
from math import inf
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Mask
from ..formulation.network import Network
from ..formulation.one_landfill import has_free_landfills, with_one_landfill
from . import tuning
from .attempt import Attempt
from .budget import Budget
from .heuristic.cap_pricing import CapPricing
from .heuristic.search import Search
from .heuristic.starts import first_sites, uncapped_starts
from .highs import SolverError
from .lagrangian.reduction import Reduction
from .pricing import usage_of
from .strategy import (
    can_build_model,
    is_large,
    is_nearly_uncapacitated,
    search_applies,
    suits_cap_pricing,
    suits_lagrangian,
)
from .tolerances import CAP_TOLERANCE, ROUNDING, is_proof

if TYPE_CHECKING:
    from .milp.solver import MilpSolver

Starts = Sequence[Iterable[str]]


def optimise(network: Network, starts: Starts, budget: Budget) -> Attempt:
    """The best flows found, and the best bound, by whichever methods apply."""
    if network.scenario.is_target_out_of_reach:
        return Attempt(None, inf)
    if not search_applies(network):
        from .milp.plain import solve_plainly  # Pyomo is slow to import

        return solve_plainly(network, budget)
    allowed = simplified(network.without_haulage() if network.emission_cap == 0 else network)
    search, failure = Search(allowed), None
    if (bound := search.router.least_cost) == inf:
        return Attempt(None, inf)
    try:
        for proven in _bounds(search, starts, budget):
            bound = max(bound, proven)
    except SolverError as error:
        failure = error
    if search.incumbent is None:
        return Attempt(None, bound, search.best, failure or search.failure)
    return Attempt(usage_of(network, search.incumbent, allowed), bound, failure=failure, unsettled=search.unsettled)


def simplified(network: Network) -> Network:
    """Without the choices that make themselves."""
    return (with_one_landfill(network) if has_free_landfills(network) else network).with_free_sites_open()


def _bounds(search: Search, starts: Starts, budget: Budget) -> Iterator[float]:
    """Each lower bound as it is proven. The search's plan improves meanwhile."""
    network = search.router.network
    if suits_cap_pricing(network):
        search.offer([*starts, *_other_ends(network, budget)], budget)
        for bound in _by_cap_pricing(search, budget.part(tuning.CAP_PRICING_SHARE)):
            yield bound
            if is_proof(bound, search.cost):
                return
    elif suits_lagrangian(network):
        first = first_sites(network, budget.part(tuning.START_SHARE))
        descent = budget.part(tuning.DESCENT_SHARE[_kind(network)])
        if is_nearly_uncapacitated(network):
            descent = descent.at_most(network.lane_count * tuning.LOOSE_DESCENT_SECONDS_PER_LANE)
        search.improve([*starts, *first], descent)
    elif starts or network.has_dummy_sink or network.case.recycler_ids:
        search.improve([*starts, *_other_ends(network, budget)], budget.part(tuning.GIVEN_STARTS_SHARE))
    else:
        search.offer([()], budget)
    if search.best is None or search.best.score == 0 or is_proof(search.router.least_cost, search.cost):
        return
    if suits_lagrangian(network) and search.incumbent and network.supply.any() and not budget.is_spent:
        yield from _by_lagrangian(search, budget)
    else:
        yield from _by_milp(search, budget)


def _other_ends(network: Network, budget: Budget) -> list[list[str]]:
    is_needed = network.has_dummy_sink or network.case.recycler_ids
    return uncapped_starts(network, budget.part(tuning.START_SHARE)) if is_needed else []


def _kind(network: Network) -> str:
    return "loose" if is_nearly_uncapacitated(network) else "tight"


def _by_cap_pricing(search: Search, budget: Budget) -> Iterator[float]:
    """For any price on emissions, the least priced cost, less the cap at that price, is a bound."""
    network, tried = search.router.network, list[float]()
    pricing = CapPricing(network)
    if search.incumbent:
        pricing.note(search, 0)
    pricing.sketch(budget.part(tuning.START_SHARE))
    search.offer([pricing.sites], budget)
    while not budget.is_spent and (price := pricing.next_price(tried)) is not None:
        priced = Search(network.with_cap_priced(price))
        bound = max(_bounds(priced, pricing.starts(price), budget.part(tuning.ONE_PRICE_SHARE)), default=0.0)
        pricing.note(priced, price)
        tried.append(price)
        search.offer([priced.sites], budget)
        yield bound * (1 - ROUNDING) - price * network.emission_cap * (1 + CAP_TOLERANCE)
    for start in (pricing.sites, *pricing.starts(tried[-1] if tried else 0)):
        search.improve([start], budget.part(tuning.ONE_PRICE_SHARE))


def _by_lagrangian(search: Search, budget: Budget) -> Iterator[float]:
    """The Lagrangian bound settles what sites it can, and HiGHS takes those that remain."""
    network = search.router.network
    reduction = Reduction(search)
    kind = (
        _kind(network)
        if is_nearly_uncapacitated(network) or can_build_model(network, budget)
        else "too large for HiGHS"
    )
    reduction.raise_bound(budget.part(tuning.ASCENT_SHARE[kind]))
    yield reduction.bound
    is_few = reduction.network.is_free.sum() <= tuning.FEW_SITES and not is_large(reduction.network)
    if not is_few and (is_nearly_uncapacitated(network) or reduction.gap < tuning.BRANCHING_GAP):
        reduction.branch(budget.part(tuning.BRANCHING_SHARE[_kind(network)]))
        yield reduction.bound
    search.unsettled = reduction.unsettled
    if is_proof(reduction.bound, search.cost):
        return
    remaining = Search(reduction.network)
    remaining.offer([search.sites], budget)
    try:
        yield from _by_milp(remaining, budget)
    finally:
        if remaining.cost < search.cost:
            search.evaluate_sites(remaining.sites)


def _by_milp(search: Search, budget: Budget) -> Iterator[float]:
    network = search.router.network
    if not network.is_free.any():
        yield _exact(search)  # nothing is left to choose, and the flows are a solved linear program
        return
    if budget.is_spent or not can_build_model(network, budget):
        search.explore(10**6, budget)
        return

    from .milp.solver import MilpSolver  # Pyomo is slow to import

    milp = MilpSolver(network)
    openings, relaxed = milp.relax(_scale(search), budget.part(tuning.RELAXATION_SHARE))
    yield relaxed
    by_opening = sorted(openings, key=lambda site: -openings[site])
    search.improve([[site for site in by_opening if openings[site] > least] for least in tuning.ROUNDINGS], budget)
    if is_large(network):
        closeness = "close" if relaxed > _scale(search) * (1 - tuning.CLOSE_GAP) else "far"
        search.explore(network.lane_count // 100, budget.part(tuning.EXPLORING_SHARE[closeness]))
        _search_kernels(search, milp, openings, budget.part(tuning.KERNELS_SHARE[closeness]))
    else:
        search.improve([milp.round_up(budget)], budget)
    if not is_proof(relaxed, search.cost):
        yield from _branch(search, milp, budget)


def _branch(search: Search, milp: "MilpSolver", budget: Budget) -> Iterator[float]:
    """Each bound from HiGHS, whose best sites are offered to the search."""
    ids = search.router.network.site_ids
    start = np.isin(ids, search.sites) if search.incumbent else None

    def price(is_open: Mask) -> tuple[Mask | None, float]:
        search.evaluate_sites(np.compress(is_open, ids))
        return np.isin(ids, search.sites) if search.incumbent else None, search.cost

    yield from milp.brancher.prove(start, search.cost, price, lambda: _scale(search), budget)


def _exact(search: Search) -> float:
    """A bound on every siting that has been priced."""
    return search.cost * (1 - ROUNDING)


def _scale(search: Search) -> float:
    return (search.best and search.best.cost) or 1.0


def _search_kernels(search: Search, milp: "MilpSolver", openings: dict[str, float], budget: Budget) -> None:
    """Let HiGHS choose among the sites on which the best plan and the relaxation differ, on ever more lanes."""
    network = search.router.network
    for width in tuning.KERNEL_WIDTHS:
        if search.best is None or search.best.score == 0 or budget.is_spent or not openings:
            break
        best = set(search.sites)
        opened = {site for site in best if openings[site] > 0.99}
        closed = {site for site, share in openings.items() if share < 1e-6} - best
        lane_count = width * (len(network.zone_ids) + len(openings) - len(closed))
        if found := milp.search_kernel(
            opened, closed, lane_count, search.best.score, budget.part(tuning.ONE_KERNEL_SHARE)
        ):
            search.improve([found], budget)
