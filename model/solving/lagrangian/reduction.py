"""Raise the bound, and settle each site whose other choice would lift it above the best plan."""

import os
from collections import deque
from dataclasses import replace
from time import perf_counter

import numpy as np

from ...formulation.network import Mask, Network
from ..bounds import ROUNDING, is_proof, simple_bound
from ..budget import Budget
from ..heuristic.search import Search
from .volume import Ascent

R = dict(turns=10, window=6, gain=0.05, few=0, close=0.02, share=0.3, bwindow=3, bgain=0.15, likely=0.05) | {"from": 30}
_WORTH_DROPPING = 0.05  # of the sites; fewer would not repay the rebuilding of the arrays


def free_sites(network: Network) -> Mask:
    return np.asarray(network.by_site("usable") & ~network.by_site("must_open"))


class Reduction:
    """`bound` holds for the search's whole network, and a best plan of that is also one of `network`.

    The search must have an incumbent and some scrap to collect. Better plans are offered to it.
    """

    def __init__(self, search: Search) -> None:
        self._search = search
        self._root = Ascent(_without_idle_sites(search.router.network))
        self._rounded: set[frozenset[str]] = set()
        self._started, self._seconds_searching = perf_counter(), 0.0
        self.bound = self._root.best.bound

    @property
    def network(self) -> Network:
        return self._root.network

    @property
    def gap(self) -> float:
        return 1 - self.bound / self._search.cost

    @property
    def favourites(self) -> list[str]:
        """The remaining sites, those most often open first."""
        return [self.network.site_ids[at] for at in np.argsort(-self._root.openings, kind="stable")]

    def raise_bound(self, budget: Budget) -> None:
        self._root, bound = self._ascend(self._root, R["window"], R["gain"], budget)
        self.bound = max(self.bound, bound)

    def branch(self, budget: Budget) -> None:
        """Where the bound stalls just short of the plan, try the most doubtful site both ways, depth first."""
        waiting, settled = [(self._root, self.bound)], np.inf
        while waiting and not budget.is_spent:
            parent, bound = waiting.pop()
            if is_proof(bound, self._search.cost) or not free_sites(parent.network).any():
                settled = min(settled, bound)
                continue
            for child in _children(parent):
                child, own = self._ascend(child, R["bwindow"], R["bgain"], budget)
                waiting.append((child, max(bound, own)))
        # A site was settled only because its other choice costs more than the best plan.
        least = min([settled, self._search.cost * (1 - ROUNDING), *(bound for _, bound in waiting)])
        self.bound = max(self.bound, least)

    def _ascend(self, ascent: Ascent, window: int, gain: float, budget: Budget) -> tuple[Ascent, float]:
        """Until the bound is a proof, no site is left to choose, or the gap has almost stopped closing."""
        search = self._search
        bounds = deque([ascent.best.bound], maxlen=window + 1)
        while free_sites(ascent.network).any():
            for _ in range(R["turns"]):
                if not (budget.is_spent or is_proof(ascent.best.bound, search.cost)):
                    ascent.turn(search.cost)
            if budget.is_spent or is_proof(ascent.best.bound, search.cost):
                return ascent, ascent.best.bound
            self._round(ascent, budget)
            if ascent.best.bound < search.cost:
                ascent = _narrowed(ascent, search.cost)
            bounds.append(ascent.best.bound)
            if os.environ.get("T"):
                print(ascent.turns, f"{perf_counter()-self._started:.2f} s={self._seconds_searching:.2f} gap {1-bounds[-1]/search.cost:.6f} cost {search.cost:.0f} free {free_sites(ascent.network).sum()} step {ascent._step:.3f}")
            if len(bounds) > window and bounds[-1] - bounds[0] < gain * (search.cost - bounds[0]):
                return ascent, ascent.best.bound
        routing = search.evaluate_sites(np.compress(ascent.network.by_site("must_open"), ascent.network.site_ids))
        return ascent, routing.cost * (1 - ROUNDING) if routing and not routing.penalty else np.inf

    def _round(self, ascent: Ascent, budget: Budget) -> None:
        """The sites that are open more often than not make a good plan, or the start of one."""
        started, network = perf_counter(), ascent.network
        order = np.argsort(-ascent.openings, kind="stable")
        is_chosen = ascent.openings > 0.5
        for tier, span in zip(network.tiers.values(), network.spans.values(), strict=True):
            count = max(tier.least_count, round(ascent.openings[span].sum()))
            is_chosen[span][np.argsort(-ascent.openings[span], kind="stable")[:count]] = True
        sites = [network.site_ids[at] for at in order[is_chosen[order]]]
        has_time = self._seconds_searching < R["share"] * (started - self._started)
        if has_time and ascent.turns >= R["from"] and frozenset(sites) not in self._rounded:
            self._rounded.add(frozenset(sites))
            likely = is_chosen | (ascent.openings > R["likely"]) | ~free_sites(network)
            nearby = Search(network.restricted(likely, np.zeros_like(likely)))
            nearby.improve([sites], budget.part(0.1))
            if nearby.cost < self._search.cost:
                self._search.evaluate_sites(nearby.sites)
        self._seconds_searching += perf_counter() - started


def _without_idle_sites(network: Network) -> Network:
    """A tier that takes nothing keeps its forced sites, and one more, closed, so that no array is empty."""
    idle = {name: replace(tier, may_open=tier.must_open) for name, tier in network.tiers.items() if not tier.tonnes}
    network = replace(network, tiers={**network.tiers, **idle})
    kept = network.by_site("usable")
    kept[[network.spans[name].start for name in idle]] = True
    return network.restricted(kept, np.zeros_like(kept))


def _narrowed(ascent: Ascent, cost: float) -> Ascent:
    network, best = ascent.network, ascent.best
    is_free = free_sites(network)
    is_settled = is_free & (best.bound + ascent.relaxation.cost_of_change(best) > cost * (1 + ROUNDING))
    if is_settled.sum() <= _WORTH_DROPPING * is_free.sum():
        return ascent
    return _decided(ascent, is_settled & best.is_open, is_settled & ~best.is_open) or ascent


def _children(ascent: Ascent) -> list[Ascent]:
    network = ascent.network
    doubt = np.minimum(ascent.openings, 1 - ascent.openings) * network.by_site("fixed_cost")
    site = np.arange(len(doubt)) == np.where(free_sites(network), doubt, -np.inf).argmax()
    children = [child for choice in ((~site & site, site), (site, ~site & site)) if (child := _decided(ascent, *choice))]
    for child in children:
        child.refresh()
    return children


def _decided(ascent: Ascent, opened: Mask, closed: Mask) -> Ascent | None:
    """None if these choices leave no plan."""
    network = ascent.network.restricted(~closed, opened)
    for tier in network.tiers.values():
        if not tier.ids or tier.least_count > min(tier.limit, tier.usable.sum()):
            return None
    return ascent.restricted(network, ~closed) if simple_bound(network) < np.inf else None
