"""Sets of open sites that can hold the tonnes.

Each tier is judged by itself, as if no lane were closed.
"""

import threading
from collections.abc import Iterable

import numpy as np
from cachetools import LRUCache, cached
from numpy.typing import NDArray
from scipy.sparse import csc_array

from ...formulation.network import Network, Tier
from .. import highs
from ..budget import Budget, OutOfTimeError

Positions = NDArray[np.intp]
Siting = tuple[Positions, ...]  # for each tier, the positions of its open sites


_POLISH_SECONDS = 0.1  # once a set of sites fits, a smaller one is worth no more time


def siting_of(network: Network, sites: Iterable[str]) -> Siting:
    """In the order given, which `repair` takes as the order of merit."""
    wanted = list(dict.fromkeys(sites))
    positions = [{site: at for at, site in enumerate(tier.ids)} for tier in network.tiers.values()]
    return tuple(np.array([at[site] for site in wanted if site in at], dtype=np.intp) for at in positions)


def ids_of(network: Network, siting: Siting) -> list[str]:
    return [tier.ids[at] for tier, chosen in zip(network.tiers.values(), siting, strict=True) for at in np.sort(chosen)]


def fits(tier: Tier, chosen: Positions) -> bool:
    is_large_enough = tier.capacity[chosen].sum() >= tier.tonnes - tier.tolerance
    return bool(
        is_large_enough and tier.min_t[chosen].sum() <= tier.tonnes + tier.tolerance and len(chosen) <= tier.limit
    )


def repair(network: Network, siting: Siting, budget: Budget) -> Siting | None:
    """A siting like this one that obeys the scenario's limits. None proves that there is none."""
    repaired = [_repair_tier(tier, chosen, budget) for tier, chosen in zip(network.tiers.values(), siting, strict=True)]
    return None if any(chosen is None for chosen in repaired) else tuple(c for c in repaired if c is not None)


def _repair_tier(tier: Tier, chosen: Positions, budget: Budget) -> Positions | None:
    forced = list(np.flatnonzero(tier.must_open))
    kept = forced + [at for at in chosen if tier.usable[at] and not tier.must_open[at]]
    while len(kept) > len(forced) and (len(kept) > tier.limit or tier.min_t[kept].sum() > tier.tonnes):
        kept.pop()
    spare = [at for at in _largest_first(tier) if at not in kept]
    while spare and tier.capacity[kept].sum() < tier.tonnes - tier.tolerance:
        kept.append(spare.pop(0))
    repaired = np.array(kept, dtype=np.intp)
    return repaired if fits(tier, repaired) else fewest_sites(tier, budget)


def _largest_first(tier: Tier) -> Positions:
    order = np.lexsort((tier.fixed_cost, tier.min_t, -tier.capacity))
    return order[(tier.usable & ~tier.must_open)[order]]


def fewest_sites(tier: Tier, budget: Budget) -> Positions | None:
    """The smallest set of sites that fits, or None if no set does. Raises OutOfTimeError if undecided."""
    forced = np.flatnonzero(tier.must_open)
    largest = np.append(forced, _largest_first(tier))[: tier.least_count]
    if fits(tier, largest):
        return largest
    lightest = np.sort(tier.min_t[tier.usable & ~tier.must_open])[: tier.least_count - len(forced)]
    least_need = tier.min_t[forced].sum() + lightest.sum()
    if tier.least_count > min(tier.limit, tier.usable.sum()) or least_need > tier.tonnes + tier.tolerance:
        return None
    return _fewest_by_solver(tier, budget)


def _knapsack_key(tier: Tier, _budget: Budget) -> tuple[bytes, float, float]:
    return np.array([tier.capacity, tier.min_t, tier.must_open, tier.usable]).tobytes(), tier.limit, tier.tonnes


@cached(LRUCache(64), key=_knapsack_key, lock=threading.Lock())
def _fewest_by_solver(tier: Tier, budget: Budget) -> Positions | None:
    """The largest sites have minimums too high, so it is a knapsack problem."""
    if budget.is_spent:
        raise OutOfTimeError
    ones = np.ones(len(tier.ids))
    program = highs.Program(
        cost=ones,
        bounds=(tier.must_open * ones, tier.usable * ones),
        matrix=csc_array([tier.capacity / tier.tonnes, tier.usable * tier.min_t / tier.tonnes, ones]),
        row_bounds=(np.array([1, 0, 0.0]), np.array([np.inf, 1, tier.limit])),
        is_whole=ones > 0,
    )
    solver = highs.load(program, {"mip_feasibility_tolerance": 1e-10, "time_limit": budget.seconds_left})
    solver.cbMipInterrupt.subscribe(
        lambda event: event.interrupt(
            budget.is_cancelled()
            or (event.data_out.mip_primal_bound < np.inf and event.data_out.running_time > _POLISH_SECONDS)
        )
    )
    while (ending := highs.run(solver)) != "infeasible":
        values = highs.found_values(solver)
        if values is not None and fits(tier, chosen := np.flatnonzero(values > 0.5)):
            return chosen
        if values is None or ending == "stopped" or budget.is_spent:
            raise OutOfTimeError
        highs.exclude(solver, np.arange(len(ones)), values > 0.5)  # it fits only within HiGHS's tolerance
    return None
