"""A start: one year's plan, with the other years nested outward from it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...arrays import Mask
from ...formulation.horizon import Horizon
from ...formulation.network import Network
from .. import tuning
from ..budget import Budget
from ..heuristic.search import Search
from ..heuristic.siting import fewest_sites
from ..heuristic.starts import uncapped_starts
from ..optimiser import Starts
from .min_uptime import Openings, kept_open, mask_of, repair_uptime, sites_in
from .search import YearsSearch

_REPAIR_SECONDS = 1.0  # even when the time is up, since without it there is no schedule at all


def first_search(horizon: Horizon, starts: Starts, budget: Budget) -> YearsSearch | None:
    """Nested from the peak and improved, with no use of Pyomo. None proves that no openings hold the tonnes."""
    if horizon.out_of_reach:
        return None
    networks, fitting = horizon.searched, budget.with_grace()
    if any(
        fewest_sites(tier, fitting) is None for at in set(horizon.first_alike) for tier in networks[at].tiers.values()
    ):
        return None
    peak = Search(networks[horizon.peak])
    first = uncapped_starts(networks[horizon.peak], budget.part(2 * tuning.PEAK_START_SHARE))
    peak.improve([*starts, *first], budget.part(tuning.PEAK_DESCENT_SHARE))
    if (openings := nested(horizon, horizon.peak, peak.sites, budget.part(tuning.NESTING_SHARE))) is None:
        return None
    search = YearsSearch(horizon)
    search.descend(openings, np.random.default_rng(0), budget)
    return search


def nested(horizon: Horizon, anchor: int, sites: Sequence[str], budget: Budget) -> Openings | None:
    """Earlier years choose among the next year's sites, and later ones keep those whose life is not over.

    None proves that no openings hold the tonnes. Raises OutOfTimeError if that is undecided.
    """
    networks, first_alike, life = horizon.searched, horizon.first_alike, horizon.scenario.site_life
    everything = np.ones(len(networks[0].site_ids), dtype=bool)
    openings = np.zeros((len(horizon), len(everything)), dtype=bool)
    openings[anchor] = mask_of(networks[anchor], sites)
    searching, left = budget.part(tuning.NESTED_SEARCH_SHARE), len(horizon)
    for at in reversed(range(anchor)):
        left, later = left - 1, openings[at + 1]
        if first_alike[at] == first_alike[at + 1]:
            openings[at] = later
        else:
            openings[at] = _best_within(networks[at], later, ~everything, later, searching.part(1 / left))
    for at in range(anchor + 1, len(horizon)):
        left, earlier = left - 1, openings[at - 1]
        owed = kept_open(openings[: at + 1], life)[at]
        if first_alike[at] == first_alike[at - 1]:
            openings[at] = earlier
        else:
            openings[at] = _best_within(networks[at], everything, owed, earlier, searching.part(1 / left))
    return repair_uptime(horizon, openings, Budget.of(max(budget.seconds_left, _REPAIR_SECONDS), budget.is_cancelled))


def _best_within(network: Network, allowed: Mask, forced: Mask, start: Mask, budget: Budget) -> Mask:
    """If no plan is found on those terms, the year chooses freely, and the lives are repaired afterwards."""
    tiers = {
        name: replace(tier, may_open=tier.may_open & allowed[span], must_open=tier.must_open | forced[span])
        for (name, tier), span in zip(network.tiers.items(), network.spans.values(), strict=True)
    }
    for terms in (replace(network, tiers=tiers), network):
        search = Search(terms)
        search.improve([sites_in(network, start)], budget)
        if network.has_dummy_sink:
            search.offer([()], budget)
        if search.incumbent:
            break
    return mask_of(network, search.sites)
