"""The longer steps of a build-out, each of which one worker can take."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from math import inf

import numpy as np

from ...formulation.horizon import Horizon
from ...formulation.plan import OPTIMAL_GAP, NoPlan
from ...formulation.schedule import Schedule
from .. import tuning
from ..budget import Budget, OutOfTimeError
from ..highs import SolverError
from ..solve import solve_network
from ..tolerances import ROUNDING, is_proof
from .min_uptime import Openings, mask_of, repair_uptime, sites_in
from .nesting import nested
from .search import YearsSearch

_FLOOR_SHARE = 0.99  # of an unproven plan's cost, below which its year is not expected to go
_FRESH_STARTS = 0.25  # of the search's tries
_TIERS_KEPT = 0.4  # in such a start


@dataclass(frozen=True)
class OwnPlan:
    """The best plan found for one year by itself. Both figures are of the part that siting can change."""

    sites: tuple[str, ...]
    cost: float
    bound: float

    @property
    def is_proven(self) -> bool:
        return self.bound >= self.cost * (1 - OPTIMAL_GAP)


@dataclass(frozen=True)
class Found:
    openings: Openings | None = None
    schedule: Schedule | None = None  # of those openings, unless they break a rule
    bound: float = 0.0  # infinite if no schedule exists


def own_plan(
    horizon: Horizon, at: int, openings: Openings | None, before: OwnPlan | None, budget: Budget
) -> OwnPlan | NoPlan:
    network = horizon.networks[at]
    starts = (
        [before.sites] if before else [] if openings is None else [tuple(sites_in(horizon.searched[at], openings[at]))]
    )
    plan = solve_network(network, starts, budget)
    if isinstance(plan, NoPlan):
        return plan
    found = OwnPlan(plan.sites, plan.siting_cost, plan.siting_cost * (1 - max(plan.gap, ROUNDING)))
    better = min(found, before or found, key=lambda own: own.cost)
    return OwnPlan(better.sites, better.cost, max(found.bound, (before or found).bound))


def explore(horizon: Horizon, start: Openings | None, own: Mapping[int, OwnPlan], seed: int, budget: Budget) -> Found:
    """Descend from ever other starts, until the time is up or the years' own bounds are met."""
    plans = [own.get(alike) for alike in horizon.first_alike]
    search = YearsSearch(horizon, [max(plan.bound, _FLOOR_SHARE * plan.cost) if plan else 0.0 for plan in plans])
    bound = float(horizon.weights @ [plan.bound if plan else 0.0 for plan in plans])
    random = np.random.default_rng(seed)
    if start is not None:
        search.offer(start)
    with suppress(OutOfTimeError, SolverError):
        for openings in _starts(search, own, seed, random, budget):
            if openings is not None:
                search.descend(openings, random, budget)
            if budget.is_spent or is_proof(bound, search.cost):
                break
    return Found(search.best, search.schedule())


def _starts(
    search: YearsSearch, own: Mapping[int, OwnPlan], seed: int, random: np.random.Generator, budget: Budget
) -> Iterator[Openings | None]:
    horizon = search.horizon
    network, peak = horizon.searched[0], horizon.first_alike[horizon.peak]
    if seed == 0 and len(own) == len(set(horizon.first_alike)):  # each year's own plan, kept open
        yield repair_uptime(horizon, np.array([mask_of(network, own[at].sites) for at in horizon.first_alike]), budget)
    if seed <= 1 and peak in own:
        yield nested(horizon, peak, own[peak].sites, budget.part(tuning.FRESH_NESTING_SHARE))
    while True:
        if own and random.random() < _FRESH_STARTS:
            anchor = int(random.choice(list(own)))
            yield _blended(
                search, nested(horizon, anchor, own[anchor].sites, budget.part(tuning.FRESH_NESTING_SHARE)), random
            )
        elif search.best is not None:
            yield search.perturb(search.best, random)
        elif not own:
            return


def _blended(search: YearsSearch, fresh: Openings | None, random: np.random.Generator) -> Openings | None:
    """Some tiers of the fresh openings, with the best ones' other tiers. Each tier holds its tonnes by itself."""
    if fresh is not None and search.best is not None:
        for span in search.horizon.searched[0].spans.values():
            if random.random() < _TIERS_KEPT:
                fresh[:, span] = search.best[:, span]
    return fresh


def prove(horizon: Horizon, start: Openings | None, budget: Budget) -> Found:
    """The best openings and the bound from HiGHS on all the years at once."""
    from .milp import years_brancher  # Pyomo is slow to import

    search, bound = YearsSearch(horizon), 0.0

    def price(openings: Openings) -> tuple[Openings | None, float]:
        search.offer(openings)
        return search.best if search.cost < inf else None, search.cost

    known, cost = (None, inf) if start is None else price(start)
    with suppress(OutOfTimeError, SolverError):
        for proven in years_brancher(horizon, budget).prove(known, cost, price, lambda: search.scale, budget):
            bound = max(bound, proven)
    return Found(search.best, search.schedule(), bound)
