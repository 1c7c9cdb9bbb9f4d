"""Sets of open sites that can hold the tonnes.

Each tier is judged by itself, as if no lane were closed.
"""

import threading
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
from cachetools import LRUCache, cached
from scipy.sparse import block_diag, csc_array

from ...arrays import Positions
from ...formulation.network import Network
from ...formulation.tier import Tier
from .. import highs
from ..budget import Budget

Siting = tuple[Positions, ...]  # for each tier, the positions of its open sites


_POLISH_SECONDS = 0.1  # once a set of sites fits, a smaller one is worth no more time


@dataclass(frozen=True)
class Choices:
    """The plans that have these sites open, any of the free ones, and no other."""

    opened: list[str]
    free: list[str]

    @classmethod
    def of(cls, network: Network) -> "Choices":
        return cls(
            *(list(compress(network.site_ids, sites)) for sites in (network.by_site("must_open"), network.is_free))
        )


def siting_of(network: Network, sites: Iterable[str]) -> Siting:
    """The positions of these sites, in the order given, which `repair` takes as the order of merit."""
    wanted = list(dict.fromkeys(sites))
    positions = [{site: at for at, site in enumerate(tier.ids)} for tier in network.tiers.values()]
    return tuple(np.array([at[site] for site in wanted if site in at], dtype=np.intp) for at in positions)


def ids_of(network: Network, siting: Siting) -> list[str]:
    return [tier.ids[at] for tier, chosen in zip(network.tiers.values(), siting, strict=True) for at in np.sort(chosen)]


def repair(network: Network, siting: Siting, budget: Budget) -> Siting | None:
    """A siting like this one that obeys the scenario's limits. None proves that there is none."""
    repaired = [_repair_tier(tier, chosen, budget) for tier, chosen in zip(network.tiers.values(), siting, strict=True)]
    return None if any(chosen is None for chosen in repaired) else tuple(c for c in repaired if c is not None)


def _repair_tier(tier: Tier, chosen: Positions, budget: Budget) -> Positions | None:
    forced = list(np.flatnonzero(tier.must_open))
    kept = forced + [at for at in chosen if tier.usable[at] and not tier.must_open[at]]
    while len(kept) > len(forced) and (len(kept) > tier.limit or tier.min_t[kept].sum() > tier.most_tonnes):
        kept.pop()
    spare = [at for at in _largest_first(tier) if at not in kept]
    while spare and not tier.has_room(tier.capacity[kept].sum()):
        kept.append(spare.pop(0))
    repaired = np.array(kept, dtype=np.intp)
    return repaired if tier.fits(repaired) else fewest_sites(tier, budget)


def _largest_first(tier: Tier) -> Positions:
    order = np.lexsort((tier.fixed_cost, tier.min_t, -tier.capacity))
    return order[(tier.usable & ~tier.must_open)[order]]


def fewest_sites(tier: Tier, budget: Budget) -> Positions | None:
    """The smallest set of sites that fits, or None if no set does. Raises OutOfTimeError if undecided."""
    forced = np.flatnonzero(tier.must_open)
    if not tier.may_open[forced].all():
        return None
    largest = np.append(forced, _largest_first(tier))[: tier.least_count]
    if tier.fits(largest):
        return largest
    lightest = np.sort(tier.min_t[tier.usable & ~tier.must_open])[: tier.least_count - len(forced)]
    least_need = tier.min_t[forced].sum() + lightest.sum()
    if tier.least_count > min(tier.limit, tier.usable.sum()) or not tier.can_feed(least_need):
        return None
    return _fewest_by_solver(tier, budget)


def _knapsack_key(tier: Tier, _budget: Budget) -> tuple[object, ...]:
    sites = np.array([tier.capacity, tier.min_t, tier.must_open, tier.usable]).tobytes()
    return sites, tier.limit, tier.least_tonnes, tier.most_tonnes


@cached(LRUCache(64), key=_knapsack_key, lock=threading.Lock())
def _fewest_by_solver(tier: Tier, budget: Budget) -> Positions | None:
    """The smallest set that fits where the largest sites have minimums too high, which is a knapsack problem."""
    ones = np.ones(len(tier.ids))
    program = replace(fitting_program([tier]), cost=ones)
    columns = np.arange(len(ones))
    found = highs.first_that_passes(
        program, {}, columns, lambda is_open: tier.fits(columns[is_open]), _POLISH_SECONDS, budget
    )
    return None if found is None else columns[found]


def fitting_program(tiers: Sequence[Tier]) -> highs.Program:
    """`Tier.fits` for each of these, as three rows: enough room, tonnes for the minimums, and few enough sites."""
    units = [tier.most_tonnes or 1 for tier in tiers]
    blocks = [
        csc_array([tier.capacity / unit, tier.usable * tier.min_t / unit, np.ones(len(tier.ids))])
        for tier, unit in zip(tiers, units, strict=True)
    ]
    must_open, usable = (
        np.concatenate([getattr(tier, key) for tier in tiers]) * 1.0 for key in ("must_open", "usable")
    )
    return highs.Program(
        cost=0 * usable,
        bounds=(must_open, usable),
        matrix=csc_array(block_diag(blocks)),
        row_bounds=(
            np.ravel([(tier.least_tonnes / unit, 0, 0) for tier, unit in zip(tiers, units, strict=True)]),
            np.ravel([(np.inf, 1, tier.limit) for tier in tiers]),
        ),
        integrality=np.ones(len(usable), dtype=bool),
    )
