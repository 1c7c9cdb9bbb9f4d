"""Raise the bound, and settle each site whose other choice would lift it above the best plan."""

from collections import deque
from collections.abc import Mapping
from dataclasses import replace
from itertools import compress
from time import perf_counter

import numpy as np

from ...arrays import Mask
from ...formulation.network import Network
from ...formulation.tier import Tier
from .. import tuning
from ..bounds import simple_bound, with_useful_tonnes
from ..budget import Budget
from ..heuristic.search import Search
from ..heuristic.siting import Choices
from ..tolerances import ROUNDING, is_proof
from .volume import Ascent

_ITERATIONS_A_ROUND = 10
_ROUNDS_WATCHED = 5
# The ascent ends when those rounds close less than this share of the gap. At the root and with a wide gap, slow
# progress is still the best that there is.
_SLOW, _STALLED = 0.08, 0.003
_NARROW_GAP = 0.01
_FIRST_ROUNDING = 50  # iterations; until then the openings say little
_SEARCH_SHARE = 0.3  # of the time
_LIKELY = 0.05  # how often a site must have been open for the search to try it
_WORTH_DROPPING = 0.05  # of the sites; fewer would not repay the rebuilding of the arrays
_WHOLE = 0.04  # a count of open sites this near a whole number is taken for one
_COUNT_PREFERENCE = 0.25  # of the most doubtful site's doubt, above which a count is split in its place
_MOST_WAITING = 8_000_000  # multipliers in the branches not yet tried, at about 50 bytes each


class Reduction:
    """`bound` holds for the search's whole network, and a best plan of `network` is a best plan of that.

    The search must have an incumbent and some scrap to collect. Better plans are offered to it.
    """

    def __init__(self, search: Search) -> None:
        self._search = search
        network = search.router.network
        if (
            len(set(search.sites).intersection(network.case.ids["dismantling"])) <= 1
        ):  # with more, it only slows the ascent
            network = with_useful_tonnes(network)
        self._root = Ascent(_without_idle_sites(network))
        self._rounded: set[frozenset[str]] = set()
        self._started, self._seconds_searching = perf_counter(), 0.0
        self.bound = self._root.best.bound
        self._leaves: list[tuple[Choices, float]] = []  # of the branching, with their bounds

    @property
    def network(self) -> Network:
        return self._root.network

    @property
    def gap(self) -> float:
        return 1 - self.bound / self._search.cost

    @property
    def unsettled(self) -> list[Choices]:
        """Every plan as good as the best is one of these."""
        leaves = self._leaves or [(self._choices(self._root), self.bound)]
        return [choices for choices, bound in leaves if bound <= self._search.cost * (1 + ROUNDING)]

    def _choices(self, ascent: Ascent) -> Choices:
        is_settled, is_open = _is_settled(ascent, self._search.cost), ascent.best.is_open
        known, settled = Choices.of(ascent.network), set(compress(ascent.network.site_ids, is_settled))
        opened = compress(ascent.network.site_ids, is_settled & is_open)
        return Choices([*known.opened, *opened], [site for site in known.free if site not in settled])

    def raise_bound(self, budget: Budget) -> None:
        self._root, bound = self._ascend(self._root, True, budget)
        self.bound = max(self.bound, bound)

    def branch(self, budget: Budget) -> None:
        """Where the bound stalls short of the plan, try the most doubtful site both ways, depth first."""
        # A site is settled only if its other choice costs more than the best plan.
        waiting, self._leaves = [(self._root, self.bound)], []
        while waiting and not budget.is_spent and sum(ascent.size for ascent, _ in waiting) < _MOST_WAITING:
            parent, bound = waiting.pop()
            if is_proof(bound, self._search.cost) or not parent.network.is_free.any():
                self._leaves.append((self._choices(parent), bound))
                continue
            children = [self._ascend(child, False, budget) for child in _children(parent)]
            waiting += sorted(((child, max(bound, own)) for child, own in children), key=lambda pair: -pair[1])
        self._leaves += [(Choices.of(ascent.network), bound) for ascent, bound in waiting]
        least = min([self._search.cost * (1 - ROUNDING), *(bound for _, bound in self._leaves)])
        self.bound = max(self.bound, least)

    def _ascend(self, ascent: Ascent, is_patient: bool, budget: Budget) -> tuple[Ascent, float]:
        """The ascent and its bound once that is a proof, no site is left to choose, or the gap has stalled."""
        search = self._search
        bounds = deque([ascent.best.bound], maxlen=_ROUNDS_WATCHED + 1)
        while ascent.network.is_free.any():
            for _ in range(_ITERATIONS_A_ROUND):
                if budget.is_spent or is_proof(ascent.best.bound, search.cost):
                    return ascent, ascent.best.bound
                ascent.iterate(search.cost)
            self._round(ascent, budget)
            if is_proof(ascent.best.bound, search.cost):
                return ascent, ascent.best.bound
            ascent = _narrowed(ascent, search.cost)
            bounds.append(ascent.best.bound)
            shortfall = search.cost - bounds[0]
            enough = _STALLED if is_patient and shortfall > _NARROW_GAP * search.cost else _SLOW
            is_slow = len(bounds) > _ROUNDS_WATCHED and bounds[-1] - bounds[0] < enough * shortfall
            if is_slow and ascent.network.is_free.any():
                return ascent, ascent.best.bound
        routing = search.evaluate_sites(np.compress(ascent.network.by_site("must_open"), ascent.network.site_ids))
        return ascent, routing.cost * (1 - ROUNDING) if routing and not routing.penalty else np.inf

    def _round(self, ascent: Ascent, budget: Budget) -> None:
        """The sites that are open most often make a good plan, or the start of one."""
        started, network, openings = perf_counter(), ascent.network, ascent.openings
        if ascent.iterations < _FIRST_ROUNDING or self._seconds_searching > _SEARCH_SHARE * (started - self._started):
            return
        chosen: list[int] = []
        for tier, span in zip(network.tiers.values(), network.spans.values(), strict=True):
            count = max(tier.least_count, round(openings[span].sum()))
            chosen += (span.start + np.argsort(-openings[span], kind="stable")[:count]).tolist()
        sites = [network.site_ids[at] for at in chosen]
        if frozenset(sites) not in self._rounded:
            self._rounded.add(frozenset(sites))
            is_likely = (openings > _LIKELY) | ~network.is_free
            is_likely[chosen] = True
            nearby = Search(network.restricted(is_likely))
            nearby.improve([sites], budget.part(tuning.ROUNDING_SHARE))
            if nearby.cost < self._search.cost:
                self._search.evaluate_sites(nearby.sites)
        self._seconds_searching += perf_counter() - started


def _without_idle_sites(network: Network) -> Network:
    """A tier that takes nothing keeps its forced sites, and one more, closed, so that no array is empty."""
    idle = {
        name: replace(tier, may_open=tier.must_open) for name, tier in network.tiers.items() if not tier.most_tonnes
    }
    network = replace(network, tiers={**network.tiers, **idle})
    kept = network.by_site("usable")
    kept[[network.spans[name].start for name in idle]] = True
    return network.restricted(kept)


def _is_settled(ascent: Ascent, cost: float) -> Mask:
    rise = ascent.relaxation.cost_of_change(ascent.best)
    return np.asarray(ascent.network.is_free & (ascent.best.bound + rise > cost * (1 + ROUNDING)))


def _narrowed(ascent: Ascent, cost: float) -> Ascent:
    is_settled, is_open = _is_settled(ascent, cost), ascent.best.is_open
    if is_settled.sum() <= _WORTH_DROPPING * ascent.network.is_free.sum():
        return ascent
    return _decided(ascent, is_settled & is_open, is_settled & ~is_open) or ascent


def _children(ascent: Ascent) -> list[Ascent]:
    network = ascent.network
    doubt = np.minimum(ascent.openings, 1 - ascent.openings) * network.by_site("fixed_cost")
    site = np.arange(len(doubt)) == np.where(network.is_free, doubt, -np.inf).argmax()
    none = np.zeros_like(site)
    if counts := _doubtful_count(ascent, float(doubt[site].sum())):
        found = [_decided(ascent, none, none, tiers) for tiers in counts]
    else:
        found = [_decided(ascent, none, site), _decided(ascent, site, none)]
    children = [child for child in found if child]
    for child in children:
        child.restart()
    return children


def _doubtful_count(ascent: Ascent, site_doubt: float) -> list[dict[str, Tier]]:
    """A tier with fewer sites, and with more, if the relaxation opens a fraction of one.

    Closing one site then only moves that fraction next door, as when a target of 85% opens 85% of a plant.
    """
    most, halves = _COUNT_PREFERENCE * site_doubt, []
    for name, span in ascent.network.spans.items():
        tier, is_free, count = ascent.network.tiers[name], ascent.network.is_free[span], ascent.openings[span].sum()
        fraction = min(count % 1, 1 - count % 1)
        if not (is_free.any() and fraction > _WHOLE and tier.least_count <= (below := int(count)) < tier.limit):
            continue
        usual_cost = np.average(tier.fixed_cost[is_free], weights=ascent.openings[span][is_free] + ROUNDING)
        if (doubt := fraction * usual_cost) > most:
            most, halves = doubt, [{name: replace(tier, limit=below)}, {name: replace(tier, at_least=below + 1)}]
    return halves


def _decided(ascent: Ascent, opened: Mask, closed: Mask, tiers: Mapping[str, Tier] | None = None) -> Ascent | None:
    """The ascent with these sites decided, and these tiers in place of its own. None if that leaves no plan."""
    network = replace(ascent.network, tiers={**ascent.network.tiers, **(tiers or {})}).restricted(~closed, opened)
    for tier in network.tiers.values():
        if not tier.ids or tier.least_count > min(tier.limit, tier.usable.sum()):
            return None
    return ascent.restricted(network, ~closed) if simple_bound(network) < np.inf else None
